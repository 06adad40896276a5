using Bptf.Aggregator;
using Bptf.Ingestor;
using Bptf.Shared.Transport;
using Bptf.Storage.Status;

namespace Bptf.Cli.Output;

/// <summary>What became of the events that were read, in figures that add up to what the store gained.</summary>
/// <param name="Counted">Events that now count, or null where they went to Kafka and their fate is not known.</param>
internal sealed record IngestAccount(long Published, long? Counted)
{
    /// <summary>Events that the store had.</summary>
    public long Duplicates { get; private init; }

    /// <summary>Events that do not count, since their cells have other totals, which are taken to hold them.</summary>
    public long WithinTotals { get; private init; }

    /// <summary>Events that do not count, since their id came before with other content.</summary>
    public long Conflicting { get; private init; }

    public long ReplacedCells { get; private init; }

    /// <summary>The events of those cells, or of the days that were replaced, which no longer count.</summary>
    public long Removed { get; private init; }

    public long? Gained => Counted - Removed;

    public static IngestAccount Of(IngestSummary summary)
    {
        var change = summary.Change;
        return new(summary.Total.Published, summary.Total.Events)
        {
            Duplicates = change.Duplicates,
            WithinTotals = change.WithinTotals,
            Conflicting = change.Conflicting,
            ReplacedCells = change.ReplacedCells,
            Removed = change.ReplacedOld,
        };
    }

    /// <param name="replaced">Null where the store was left as it is.</param>
    public static IngestAccount OfReplacement(IngestSummary summary, IReadOnlyList<ReplacedDays>? replaced)
    {
        if (replaced is null)
        {
            return new(summary.Total.Published, 0);
        }

        // The files first met each other, and then their late reports met the store.
        var amongFiles = summary.Change;
        var otherDays = replaced.Aggregate(default(StoreChange), (sum, days) => sum + days.OtherDays);
        var counted = replaced.Sum(days => days.Added) + otherDays.Added + otherDays.ReplacedNew;
        var conflicting = amongFiles.Conflicting + otherDays.Conflicting;
        var others = summary.Total.Published - counted - conflicting;
        var withinTotals = Math.Min(others, amongFiles.WithinTotals + amongFiles.ReplacedOld + otherDays.WithinTotals);
        return new(summary.Total.Published, counted)
        {
            Duplicates = others - withinTotals,
            WithinTotals = withinTotals,
            Conflicting = conflicting,
            Removed = replaced.Sum(days => days.Removed) + otherDays.ReplacedOld,
        };
    }

    public List<(long Number, string Meaning)> Lines()
    {
        if (Counted is not { } counted)
        {
            return [(Published, "events published")];
        }

        List<(long, string)> lines = [(counted, "events counted")];
        if (Removed > 0)
        {
            var what = ReplacedCells > 0 ? StatusWords.Counted(ReplacedCells, "cell") : "those days";
            lines.Add((-Removed, $"events replaced: the earlier counts of {what}"));
            lines.Add((counted - Removed, "events gained in all"));
        }

        if (Duplicates > 0)
        {
            lines.Add((Duplicates, "duplicates, counted before"));
        }

        if (WithinTotals > 0)
        {
            lines.Add((WithinTotals, "events not counted: their cells keep other totals"));
        }

        if (Conflicting > 0)
        {
            lines.Add((Conflicting, "events not counted: their ids came before with other content"));
        }

        return lines;
    }
}
