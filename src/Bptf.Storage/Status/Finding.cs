namespace Bptf.Storage.Status;

/// <summary>How far <c>bptf verify</c> may go.</summary>
public enum RepairLevel
{
    None,

    /// <summary>Rebuild what can be derived from the rest.</summary>
    Derive,

    /// <summary>Also set aside what cannot, so that the store takes the same exports again.</summary>
    AcceptLoss,
}

/// <summary>Something wrong in a store.</summary>
/// <param name="Remedy">What to do next, or what was done where it is repaired.</param>
public sealed record Finding(string File, string Problem, string Remedy, bool Repaired = false);
