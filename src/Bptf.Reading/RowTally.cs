namespace Bptf.Reading;

/// <summary>Every row is rejected, skipped, or published as the number of events that it stands for.</summary>
public sealed record RowTally
{
    public long Rows { get; init; }

    public long Published { get; init; }

    /// <summary>Published events that the store had already, or null where the transport cannot know.</summary>
    public long? Duplicates { get; init; } = 0;

    /// <summary>Events newly counted.</summary>
    public long? Events => Published - Duplicates;

    public long Rejected { get; init; }

    public SkippedRows Skipped { get; init; } = new(0, 0, 0);

    public static RowTally operator +(RowTally left, RowTally right) => new()
    {
        Rows = left.Rows + right.Rows,
        Published = left.Published + right.Published,
        Duplicates = left.Duplicates + right.Duplicates,
        Rejected = left.Rejected + right.Rejected,
        Skipped = new(
            left.Skipped.MissingActor + right.Skipped.MissingActor,
            left.Skipped.SelfAction + right.Skipped.SelfAction,
            left.Skipped.Unclassified + right.Skipped.Unclassified,
            left.Skipped.Repeated + right.Skipped.Repeated),
    };
}

/// <summary>Sound rows that are not events between two actors, or that repeat those of another sheet.</summary>
public sealed record SkippedRows(long MissingActor, long SelfAction, long Unclassified, long Repeated = 0);
