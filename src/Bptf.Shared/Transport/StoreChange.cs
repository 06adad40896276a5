namespace Bptf.Shared.Transport;

/// <summary>
/// What became of some events in the store. All figures but <see cref="ReplacedCells"/> are sums of counts, and each
/// event's count is in one of the first five.
/// </summary>
public readonly record struct StoreChange
{
    /// <summary>Counted for the first time.</summary>
    public long Added { get; init; }

    /// <summary>Stored before.</summary>
    public long Duplicates { get; init; }

    /// <summary>Not counted, as their id and date are stored with other actors, another action or count.</summary>
    public long Conflicting { get; init; }

    /// <summary>Listed events and outranked totals, taken to be among a total that their cell had already.</summary>
    public long WithinTotals { get; init; }

    /// <summary>The totals that took the place of other counts.</summary>
    public long ReplacedNew { get; init; }

    /// <summary>The counts whose place they took.</summary>
    public long ReplacedOld { get; init; }

    public long ReplacedCells { get; init; }

    /// <summary>What the sum of the store's counts moved by.</summary>
    public long Gain => Added + ReplacedNew - ReplacedOld;

    /// <summary>What changed no count.</summary>
    public long NotCounted => Duplicates + Conflicting + WithinTotals;

    public static StoreChange operator +(StoreChange left, StoreChange right) => new()
    {
        Added = left.Added + right.Added,
        Duplicates = left.Duplicates + right.Duplicates,
        Conflicting = left.Conflicting + right.Conflicting,
        WithinTotals = left.WithinTotals + right.WithinTotals,
        ReplacedNew = left.ReplacedNew + right.ReplacedNew,
        ReplacedOld = left.ReplacedOld + right.ReplacedOld,
        ReplacedCells = left.ReplacedCells + right.ReplacedCells,
    };
}
