using Bptf.Ingestor.Merging;
using Bptf.Reading;
using Bptf.Reading.Coverage;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Shared.Transport;
using Bptf.Storage;

namespace Bptf.Ingestor;

/// <summary>
/// Reads files and publishes their events. A damaged file is a result with an error; a failure of the transport or
/// of the store's disk is an exception.
/// </summary>
public sealed class Ingestion(IEventPublisher publisher, Store store, TimeProvider time)
{
    private static readonly int ReadAhead = Math.Min(Environment.ProcessorCount, 4) + 3;

    private readonly Lock _gate = new();
    private long _revision;

    /// <summary>
    /// Whether a name stands for one file, however its rows change. It does in a watched folder, but a command may be
    /// given files of one name from several folders.
    /// </summary>
    internal bool KnowsFilesByName { get; init; }

    /// <summary>
    /// Reads several files at a time, and publishes them in order so that the later of two tables holds.
    /// </summary>
    /// <param name="progress">Is told the share of the files that is done, from 0 to 1.</param>
    public async Task<IngestSummary> IngestAsync(
        IReadOnlyList<ExportFile> files, Action<double>? progress, CancellationToken cancellation)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var history = new FeedHistory(store);
        var additions = new Additions(store);
        var reading = new Queue<Task<CheckedExport>>();
        var results = new List<Task<ExportResult>>(files.Count);
        var passedOver = new List<string>();
        var started = 0;
        var durable = 0;
        try
        {
            for (var done = 1; done <= files.Count; done++)
            {
                while (started < files.Count && reading.Count < ReadAhead)
                {
                    reading.Enqueue(ReadAsync(files[started++], stopping.Token));
                }

                using var export = await reading.Dequeue();
                if (export.IsPassedOver)
                {
                    passedOver.Add(IngestSummary.PassingOver(export));
                }
                else
                {
                    results.Add(await PublishAsync(export, history, additions, stopping.Token));
                }

                progress?.Invoke((double)done / files.Count);

                // A transport that has failed ends the run now, not after every other file has been read.
                while (durable < results.Count && results[durable].IsCompleted)
                {
                    await results[durable++];
                }
            }

            publisher.Flush();
            return new(await Task.WhenAll(results)) { PassedOver = passedOver };
        }
        finally
        {
            await stopping.CancelAsync();
            await DiscardAsync(reading);
        }
    }

    private static async Task DiscardAsync(IEnumerable<Task<CheckedExport>> reading)
    {
        foreach (var read in reading)
        {
            await ((Task)read).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (read.IsCompletedSuccessfully)
            {
                (await read).Dispose();
            }
        }
    }

    private static async Task<ExportResult> WithReceiptsAsync(
        ExportResult result, List<Task<Receipt>> receipts, bool warnsOfRepeatedRows)
    {
        var tally = result.Tally;
        var change = default(StoreChange);
        foreach (var receipt in await Task.WhenAll(receipts))
        {
            tally += new Tally { Published = receipt.Published, Duplicates = receipt.Duplicates };
            change += receipt.Change ?? default;
        }

        var warnings = MergeWarnings.Of(change, warnsOfRepeatedRows).Select(warning => $"{result.Name}: {warning}");
        return result with { Tally = tally, Change = change, Warnings = [.. result.Warnings, .. warnings] };
    }

    /// <summary>Works out the time that a part covers, and notes what the feed's history shows about it.</summary>
    private static async Task<IReadOnlyList<Period>> CoverAsync(
        ExportContent content, FeedPart part, FeedHistory history)
    {
        var step = await history.StepOfAsync(part);
        if (step != part.Time.Step)
        {
            content.Findings.Note(
                $"as in the rest of {part.Feed}, {CoveredTime.Describe(step, part.Time.Dates.First())}");
        }

        var saysHowToMerge = content.File.Options.Merge is > 0;
        if (!saysHowToMerge && await history.CellsLeftByAsync(part) is > 0 and var cells)
        {
            content.Findings.Warn(MergeWarnings.OfCellsLeft(cells));
        }

        return content.File.Covers ?? part.Time.Periods(step, content.File.Today);
    }

    // A replay runs on a clock of its own, but what has already happened is never in the future.
    private Task<CheckedExport> ReadAsync(ExportFile file, CancellationToken cancellation)
    {
        var today = new[] { time.GetUtcNow(), DateTimeOffset.UtcNow }.Max().UtcDay();
        return Task.Run(
            () => CheckedExport.Read(file with { Today = today }, store.Staging, cancellation), cancellation);
    }

    /// <returns>Once the events are handed over, a task that completes when they are durable.</returns>
    private async Task<Task<ExportResult>> PublishAsync(
        CheckedExport export, FeedHistory history, Additions additions, CancellationToken cancellation)
    {
        if (export.Content is not { } content)
        {
            return Task.FromResult(ExportResult.Of(export));
        }

        var name = export.File.Name;
        var covers = new Dictionary<string, IReadOnlyList<Period>>();
        foreach (var part in content.Parts)
        {
            covers[part.Feed] = await CoverAsync(content, part, history);
        }

        var quarantine = Quarantine.Save(store, name, content.Findings.Rejections);
        var writers = content.Parts.ToDictionary(part => part.Feed, part => publisher.Begin(part.Feed, name));
        try
        {
            await WriteAsync(export, writers, additions, cancellation);
        }
        catch (InputException error)
        {
            return Task.FromResult(new ExportResult(name) { Error = $"{error.Message} (while it was read again)" });
        }

        var result = ExportResult.Of(export) with
        {
            Quarantine = quarantine,
            Covers = [.. covers.Values.SelectMany(periods => periods)],
        };
        var receipts = writers.Select(writer => writer.Value.CompleteAsync(covers[writer.Key], cancellation)).ToList();
        var warnsOfRepeatedRows = !export.File.Options.Adds && content.Parts.Exists(part => part.HasListed);
        return WithReceiptsAsync(result, receipts, warnsOfRepeatedRows);
    }

    private async Task WriteAsync(
        CheckedExport export,
        Dictionary<string, IExportWriter> writers,
        Additions additions,
        CancellationToken cancellation)
    {
        var content = export.Content!;
        var mark = Addition.MarkOf(content, KnowsFilesByName);
        var addition = export.File.Options.Adds ? await additions.PrepareAsync(content, mark) : null;
        foreach (var batch in export.Batches(NextRevision(content, mark), cancellation))
        {
            var writer = writers.GetValueOrDefault(batch.Feed)
                ?? throw new InputException(export.File.Name, null, "it changed");
            await writer.WriteAsync((addition?.Apply(batch) ?? batch).Events, cancellation);
        }

        if (!KnowsFilesByName && addition is { Repeated: > 0 })
        {
            content.Findings.Warn(MergeWarnings.OfRowsAddedAgain(addition.Repeated));
        }
    }

    private long NextRevision(ExportContent content, long mark)
    {
        lock (_gate)
        {
            var now = (time.GetUtcNow() - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;
            _revision = Math.Max(_revision + 1, now);
            if (content.Parts.Exists(part => part.HasListed))
            {
                _revision = Addition.Marked(_revision, mark);
            }

            return _revision;
        }
    }
}
