using Bptf.Ingestor.Pulling.Downloads;
using Bptf.Ingestor.Pulling.Ledgers;
using Bptf.Ingestor.Pulling.Sources;
using Bptf.Reading;
using Bptf.Storage;
using Bptf.Storage.Status;

namespace Bptf.Ingestor.Pulling;

/// <summary>
/// One pull from one source. Downloads run ahead while what has arrived is ingested in groups. An export is recorded as
/// done only once its events are durable, so a crash costs a second download and nothing else.
/// </summary>
internal sealed class SourcePull(
    Store store, ISource source, PullRequest request, SourcesOptions options, Ingestion ingestion, TimeProvider time)
{
    public const string Untried = "it was not tried, as the server keeps failing";

    /// <summary>The least time without an fetched after which the last downloads count as stuck.</summary>
    private static readonly TimeSpan StuckAfter = TimeSpan.FromSeconds(30);

    private readonly DateTimeOffset _began = time.GetUtcNow();
    private readonly Ledger _ledger = new(store, source.Name);
    private readonly List<LedgerEntry> _settled = [];
    private readonly List<ExportResult> _ingested = [];
    private readonly List<PublisherException> _failures = [];
    private Downloader? _downloader;
    private PullPlan? _plan;
    private bool _wasCutOff;

    private PullReporter Reporter => field ??= new(store, source, request, _ledger, time);

    private bool IsEmpty => source.Publisher is not null && _ledger.CountDone() == 0;

    /// <param name="progress">Told the share of the exports that is dealt with.</param>
    public async Task<PullResult> RunAsync(
        PublisherConnection connection, Action<double>? progress, CancellationToken cancellation)
    {
        using var folder = new DownloadFolder(store, source.Name, options.KeepDownloads, time);

        // The next glance is only seconds away, so each need not insist.
        var limits = request.Effort == PullEffort.Glance ? options.WithoutRetries() : options;
        _downloader = new(source, limits, folder, connection, time);
        try
        {
            Reporter.Begin();
            if (request.Effort is PullEffort.Full or PullEffort.Daily)
            {
                folder.RemoveExpired();
            }

            _plan = await source.PlanAsync(request, _ledger, _downloader, cancellation);
            await FetchAndSettleAsync(_plan, _downloader, folder, progress, cancellation);
        }
        catch (PublisherException error) when (_plan is null)
        {
            const string List = "the list of files";
            var blocked = new ExportGap(GapReason.Unreachable, List, List, 1, error.Message);
            _failures.Add(error);
            End(error.Message, blocked);
            return new([], 0, [blocked], [.. Notices()]);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            Reporter.Cancelled(Notices());
            throw;
        }
        catch (Exception error)
        {
            _plan = null;
            End(error.Message, null, $"The last pull was cut short: {error.Message}");
            throw;
        }

        End(Cause(), null, [.. Doubts(_plan)]);
        return new(
            _ingested,
            _plan.AlreadyDone,
            [.. _settled.Where(entry => entry.State != ExportState.Done).Select(entry => entry.ToGap(source.Name))],
            [.. Notices(), .. Doubts(_plan), .. PullReporter.NoticesOf(_settled, source.Name)]);
    }

    private void End(string? error, ExportGap? blocked, params string[] notices)
    {
        var wasInterrupted = _failures.Exists(failure => failure.Fault == Fault.Failing);
        var unfetched = _failures.Count(failure => failure.Fault is Fault.Failing or Fault.Untried);
        var outcome = new PullOutcome
        {
            Ingested = _ingested.Count,
            Error = error,
            IsEmpty = IsEmpty,
            Unanswered = error is not null && _plan?.Exports.Any(export => export.Listing is not null) != true,
            WasCutOff = _wasCutOff,
            Interrupted = wasInterrupted ? unfetched : 0,
            RetryAfter = _failures.Max(failure => failure.RetryAfter),
            NextExportDue = source.NextExportDue(_ledger),
            LookAgainIn = _plan?.LookAgainIn,
        };
        request.Timetable?.Record(request.Effort, outcome, _began, time.GetUtcNow());
        Reporter.End(_plan, outcome, blocked, [.. Notices(), .. notices]);
    }

    /// <summary>Why the pull failed. That an export is absent or damaged is a failure only if none ever came.</summary>
    private string? Cause()
    {
        var failure = _failures.Find(one => one.Fault is Fault.Failing or Fault.Refused);
        if (failure is not null || !IsEmpty)
        {
            return failure?.Message;
        }

        return _ledger.Entries.LastOrDefault(entry => entry.State == ExportState.Damaged) is { } damaged
            ? $"what it sends cannot be read ({damaged.Detail?.TrimEnd('.')})"
            : "the server has none of the exports that were asked for";
    }

    private IEnumerable<string> Notices()
    {
        foreach (var notice in source.Notices.Concat(_downloader?.Notices ?? []))
        {
            yield return notice;
        }

        if (_ledger.Damage is { } damage)
        {
            yield return $"{damage.Path} was damaged and is started anew. " +
                "Exports are fetched again, and their events still count once.";
        }
    }

    private IEnumerable<string> Doubts(PullPlan plan) =>
        IsEmpty && _settled.Exists(entry => entry.State == ExportState.NeverPublished)
        && plan.Exports.All(export => export.Listing is null)
            ? [$"No export has come from {source.Address} yet. Check that address and the dates."]
            : [];

    private async Task FetchAndSettleAsync(
        PullPlan plan, Downloader downloader, DownloadFolder folder, Action<double>? progress,
        CancellationToken cancellation)
    {
        // Exports that made the server fail before go last, so that they cannot keep the circuit open for the others.
        List<Export> exports = [.. plan.Exports.OrderBy(FailedBefore)];
        var concurrency = source.Publisher is null ? 1 : options.Concurrency;
        await using var fetching = new DownloadQueue(downloader, concurrency, exports, time, cancellation);
        while (fetching.Pending > 0)
        {
            var isCaughtUp = plan.NewestBefore is { } newest && !fetching.IsPendingAfter(newest);
            Reporter.Progress(plan, fetching.Pending, isCaughtUp, Notices());
            var group = await NextGroupAsync(fetching, exports.Count, cancellation);
            await SettleAsync(group, folder, cancellation);
            progress?.Invoke(1 - ((double)fetching.Pending / exports.Count));
        }
    }

    private bool FailedBefore(Export export) =>
        _ledger.Find(export.Number) is { State: ExportState.Unreachable, Detail: not Untried };

    /// <summary>In the service, a download that is stuck must hold up neither the alerts nor the next export.</summary>
    private async Task<List<FetchedExport>> NextGroupAsync(
        DownloadQueue fetching, int planned, CancellationToken cancellation)
    {
        var onlyLastAreLeft = fetching.Pending <= options.Concurrency;
        if (request.Timetable is { } timetable && source.Publisher is not null && onlyLastAreLeft)
        {
            // On a slow link all downloads are slow, so the wait is measured against that for the others.
            var patience = timetable.PatienceFactor
                * new[] { StuckAfter, 1.5 * options.Timeout, 4 * fetching.LongestWait }.Max();
            if (!await fetching.WaitAsync(patience, cancellation))
            {
                if (source.NextExportDue(_ledger) is not null)
                {
                    _wasCutOff = true;
                    return await fetching.GiveUpAsync($"it had not come after {patience.TotalSeconds:F0} s");
                }

                if (fetching.Pending == 1 || fetching.Pending < planned)
                {
                    Reporter.Stalled(fetching.Pending, Notices());
                }
            }
        }

        return await fetching.NextGroupAsync(cancellation);
    }

    private async Task SettleAsync(List<FetchedExport> group, DownloadFolder folder, CancellationToken cancellation)
    {
        var downloaded = group.FindAll(fetched => fetched.Download is not null);
        var failed = group.FindAll(fetched => fetched.Download is null);
        var files = downloaded.ConvertAll(FileOf);
        var results = files.Count > 0 ? (await ingestion.IngestAsync(files, null, cancellation)).Results : [];

        var now = time.GetUtcNow();
        List<LedgerEntry> entries =
        [
            .. downloaded.Zip(results, (fetched, result) => fetched.EntryAfter(result)),
            .. failed.Select(fetched => fetched.EntryOfFailure(now)),
        ];
        await _ledger.RecordAsync(entries, CancellationToken.None);
        var ingested = results.Where(result => result.Error is null).ToList();
        _ingested.AddRange(ingested);
        _failures.AddRange(failed.Select(fetched => fetched.Failure!));
        Reporter.Published(ingested);
        foreach (var entry in entries)
        {
            _settled.Put(entry);
            PullMetrics.Settled(source.Name, entry.State);
        }

        if (source.Publisher is not null)
        {
            files.ForEach(file => folder.Release(file.Path));
        }
    }

    private ExportFile FileOf(FetchedExport fetched)
    {
        var file = new ExportFile(fetched.Download!.Path)
        {
            Name = fetched.Export.Name,
            Feed = source.Feed,
            Covers = fetched.Export.Covers,
        };
        return source is FolderSource
            ? file with { DateOrder = options.Folder.DateOrder, Options = options.Folder.ToTableOptions() }
            : file;
    }
}
