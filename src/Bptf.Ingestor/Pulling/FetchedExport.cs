using Bptf.Ingestor.Pulling.Downloads;
using Bptf.Ingestor.Pulling.Ledgers;
using Bptf.Ingestor.Pulling.Sources;

namespace Bptf.Ingestor.Pulling;

/// <summary>An export and its file, or else why there is none.</summary>
internal sealed record FetchedExport(Export Export, Download? Download, PublisherException? Failure)
{
    /// <summary>What the ledger is to say once the file has been read.</summary>
    public LedgerEntry EntryAfter(ExportResult result)
    {
        if (result.Error is not null)
        {
            var named = $"{result.Name}: ";
            var cause = result.Error.StartsWith(named, StringComparison.Ordinal)
                ? result.Error[named.Length..]
                : result.Error;
            return LedgerEntry.Of(Export, ExportState.Damaged, cause);
        }

        var notice = string.Join(", and ", new[] { Download!.Notice, Export.Notice }.OfType<string>());
        var entry = LedgerEntry.Of(Export, ExportState.Done, notice.Length > 0 ? notice : null);
        return entry.Name is null
            ? entry
            : entry with { Feed = result.Feeds is [var feed] ? feed : null, Covers = result.Covers };
    }

    /// <summary>What the ledger is to say where no file came.</summary>
    public LedgerEntry EntryOfFailure(DateTimeOffset now)
    {
        var failure = Failure!;
        var state = failure.Fault switch
        {
            Fault.Absent when now < Export.ExpectedUntil => ExportState.NotThereYet,
            Fault.Absent => ExportState.NeverPublished,
            Fault.Damaged => ExportState.Damaged,
            _ => ExportState.Unreachable,
        };
        var isPlainlyAbsent = failure.Fault == Fault.Absent && Export.Listing is null;
        return LedgerEntry.Of(Export, state, isPlainlyAbsent ? null : failure.Message);
    }
}
