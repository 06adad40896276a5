using Bptf.Ingestor.Merging;
using Bptf.Reading;
using Bptf.Reading.Coverage;
using Bptf.Shared.Cameo;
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

    private const int EventsShown = 5;

    /// <summary>The revision of a total that is to count only where its cell has no other.</summary>
    private const long LowestRevision = 0;

    private readonly Lock _gate = new();
    private long _revision;

    /// <summary>
    /// Whether a name stands for one file, however its rows change. It does in a watched folder, but a command may be
    /// given files of one name from several folders.
    /// </summary>
    internal bool KnowsFilesByName { get; init; }

    /// <summary>Whether rejected rows go to the quarantine.</summary>
    public bool KeepsRejectedRows { get; init; } = true;

    /// <summary>
    /// Reads several files at a time, and publishes them in order so that the later of two tables holds.
    /// </summary>
    /// <param name="progress">Is told the share of the files that is done, from 0 to 1.</param>
    public async Task<IngestSummary> IngestAsync(
        IReadOnlyList<ExportFile> files, Action<double>? progress, CancellationToken cancellation)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var run = new Run(store);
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
                if (export.PassedOverSince is { } reason)
                {
                    passedOver.Add($"{export.File.Name}: it was passed over: {reason}");
                }
                else
                {
                    results.Add(await PublishAsync(export, run, stopping.Token));
                }

                progress?.Invoke((double)done / files.Count);

                // A transport that has failed ends the run now, not after every other file has been read.
                while (durable < results.Count && results[durable].IsCompleted)
                {
                    await results[durable++];
                }
            }

            publisher.Flush();
            return new(await Task.WhenAll(results)) { PassedOver = passedOver, FirstEvents = run.FirstEvents };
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
        ExportResult result, List<Task<Receipt>> receipts, TableOptions options, bool hasListed, long overlap)
    {
        var tally = result.Tally;
        var change = default(StoreChange);
        foreach (var receipt in await Task.WhenAll(receipts))
        {
            tally += new RowTally { Published = receipt.Published, Duplicates = receipt.Duplicates };
            change += receipt.Change ?? default;
        }

        var warnings = MergeWarnings.Of(change, hasListed && !options.Adds, options.Replaces);
        if (overlap > tally.Duplicates)
        {
            warnings = warnings.Append(MergeWarnings.OfOverlap(overlap - change.NotCounted, options.Adds));
        }

        warnings = warnings.Select(warning => $"{result.Name}: {warning}");
        return result with { Tally = tally, Change = change, Warnings = [.. result.Warnings, .. warnings] };
    }

    // A quarter hour of GDELT may well have no event between two countries.
    private static bool IsADayOrMore(Period period) => period.To - period.From >= TimeSpan.FromDays(1);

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
    private async Task<Task<ExportResult>> PublishAsync(CheckedExport export, Run run, CancellationToken cancellation)
    {
        if (export.Content is not { } content)
        {
            return Task.FromResult(ExportResult.Of(export));
        }

        var name = export.File.Name;
        var covers = new Dictionary<string, IReadOnlyList<Period>>();
        foreach (var part in content.Parts)
        {
            covers[part.Feed] = await CoverAsync(content, part, run.History);
        }

        var options = export.File.Options;
        if (options.Replaces && !content.HasEvents && covers.Values.Any(periods => periods.Any(IsADayOrMore)))
        {
            var error = $"{name}: it has no usable event, and would leave its days empty; `bptf forget` removes days";
            return Task.FromResult(ExportResult.Of(export) with { Error = error });
        }

        var overlap = new Overlap(run.History, options);
        var quarantine = KeepsRejectedRows ? Quarantine.Save(store, name, content.Findings.Rejections) : null;
        var writers = content.Parts.ToDictionary(part => part.Feed, part => publisher.Begin(part.Feed, name));
        try
        {
            await WriteAsync(export, writers, covers, overlap, run, cancellation);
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
        return WithReceiptsAsync(result, receipts, options, content.HasListed, overlap.Finish());
    }

    private async Task WriteAsync(
        CheckedExport export,
        Dictionary<string, IExportWriter> writers,
        Dictionary<string, IReadOnlyList<Period>> covers,
        Overlap overlap,
        Run run,
        CancellationToken cancellation)
    {
        var (content, options) = (export.Content!, export.File.Options);
        bool IsReplaced(string feed, DateOnly day) => options.Replaces
            && covers[feed].Any(period => period.From < day.AddDays(1).UtcStart() && period.To > day.UtcStart());

        var mark = Addition.MarkOf(content, KnowsFilesByName);
        var addition = options.Adds ? await run.Additions.PrepareAsync(content, mark, IsReplaced) : null;
        var revision = NextRevision();
        while (content.HasListed && !run.Origins.TryRecord(revision, mark))
        {
            revision = NextRevision();
        }
        // A replacement must lower no count of a day that it does not replace, as a late report's total would.
        long RevisionOfTotal(string feed, DateOnly day) =>
            options is { Replaces: true, Adds: false } && !IsReplaced(feed, day) ? LowestRevision : revision;

        foreach (var batch in export.Batches(revision, RevisionOfTotal, cancellation))
        {
            var writer = writers.GetValueOrDefault(batch.Feed)
                ?? throw new InputException(export.File.Name, null, "it changed");
            var shown = Math.Min(batch.Events.Length, EventsShown - run.FirstEvents.Count);
            run.FirstEvents.AddRange(batch.Events.Span[..shown]);
            if (overlap.IsNeededFor(content))
            {
                await overlap.AddAsync(batch);
            }

            await writer.WriteAsync((addition?.Apply(batch) ?? batch).Events, cancellation);
        }

        if (!KnowsFilesByName && addition is { Repeated: > 0 })
        {
            content.Findings.Warn(MergeWarnings.OfRowsAddedAgain(addition.Repeated));
        }
    }

    private long NextRevision()
    {
        lock (_gate)
        {
            var now = (time.GetUtcNow() - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;
            return _revision = Math.Max(_revision + 1, now);
        }
    }

    /// <summary>What the files of one call share.</summary>
    private sealed class Run(Store store)
    {
        public FeedHistory History { get; } = new(store);

        public ListOrigins Origins { get; } = new(store);

        public Additions Additions => field ??= new(store, Origins);

        public List<CameoEvent> FirstEvents { get; } = [];
    }
}
