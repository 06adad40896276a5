using Bptf.Shared.Transport;

namespace Bptf.Aggregator.Counting;

internal enum Verdict : byte
{
    /// <summary>The month does not have it. It is stored.</summary>
    New,

    /// <summary>The month has it. It is not stored.</summary>
    Duplicate,

    /// <summary>A total whose cell has another that holds against it. It is not stored.</summary>
    Outranked,

    /// <summary>Its id and date are stored with other content. It is not stored.</summary>
    Conflicting,

    /// <summary>A total that takes the place of what its cell had. It is stored.</summary>
    Replacing,
}

/// <summary>What became of one event.</summary>
/// <param name="Gain">What its cell's count moved by.</param>
internal readonly record struct EventOutcome(Verdict Verdict, long Gain = 0)
{
    public bool IsStored => Verdict is Verdict.New or Verdict.Replacing;

    /// <param name="count">The event's own count.</param>
    public StoreChange ToChange(long count) => Verdict switch
    {
        Verdict.New => new() { Added = Gain, WithinTotals = count - Gain },
        Verdict.Outranked => new() { WithinTotals = count },
        Verdict.Conflicting => new() { Conflicting = count },
        Verdict.Replacing when Gain != 0 =>
            new() { ReplacedCells = 1, ReplacedNew = count, ReplacedOld = count - Gain },
        _ => new() { Duplicates = count },
    };
}
