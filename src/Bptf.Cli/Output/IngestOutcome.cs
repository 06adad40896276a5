using Bptf.Aggregator;
using Bptf.Ingestor;
using Bptf.Storage.Status;

namespace Bptf.Cli.Output;

/// <summary>What one <c>ingest</c> did, or in a dry run would do.</summary>
internal sealed record IngestOutcome(IngestSummary Summary, IngestAccount Account)
{
    /// <summary>The days that <c>--replace</c> replaced, which are none where it was refused. Else null.</summary>
    public IReadOnlyList<ReplacedDays>? Replaced { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>The warnings of each file, and those about days that a replacement only reported on late.</summary>
    public IEnumerable<string> Warnings => Summary.Results.SelectMany(result => result.Warnings).Concat(
        from days in Replaced ?? []
        let events = days.OtherDays.WithinTotals + days.OtherDays.Conflicting
        where events > 0
        select $"{StatusWords.Counted(events, "event")} of days that were not replaced did not count, and " +
            $"{days.Feed} keeps what it had there. If they are late reports, ingest the files with --replace --add");
}
