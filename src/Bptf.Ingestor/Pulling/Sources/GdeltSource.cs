using Bptf.Ingestor.Pulling.Downloads;
using Bptf.Ingestor.Pulling.Ledgers;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;

namespace Bptf.Ingestor.Pulling.Sources;

/// <summary>
/// One of GDELT's series. Names come from the calendar, so an export is asked for whether it is listed or not.
/// </summary>
internal sealed class GdeltSource(ExportSeries series, GdeltOptions options, TimeProvider time) : ISource
{
    /// <summary>How long the service goes on asking for an export that was absent or damaged.</summary>
    private static readonly TimeSpan Hope = TimeSpan.FromDays(30);

    public string Name => series.Name;

    public string Feed => series.Feed;

    public PublisherOptions Publisher => options;

    private bool IsDaily => series == ExportSeries.Gdelt1;

    public async Task<PullPlan> PlanAsync(
        PullRequest request, Ledger ledger, Downloader downloader, CancellationToken cancellation)
    {
        var now = time.GetUtcNow();
        var lists = new GdeltLists(series, downloader);
        if (!IsDaily)
        {
            await lists.ReadLastUpdateAsync(cancellation);
        }

        // A file appears some minutes before the time in its name.
        var newest = lists.Newest <= series.NumberAt(now.AddHours(1)) ? lists.Newest : null;
        var (first, last) = await RangeAsync(request, ledger, newest, cancellation);
        var wanted = ledger.Wanted(first, last, entry => Retries(request, entry, now))
            .Where(
                number => ledger.Find(number) is not { } entry || Retries(request, entry with { Last = number }, now))
            .Reverse().ToList();
        if (request is { From: null, To: null } && newest < first
            && ledger.Find(newest.Value)?.State != ExportState.Done)
        {
            // The publisher has been silent for longer than the pull goes back.
            wanted.Add(newest.Value);
        }

        if (IsDaily && wanted.Count > 0)
        {
            await lists.ReadSizesAndChecksumsAsync(cancellation);
        }
        else if (request.Effort != PullEffort.Routine && wanted.Exists(number => lists.Of(number) is null))
        {
            await lists.ReadMasterListAsync(series.NumberAt(now) - wanted[^1], cancellation);
        }

        var exports = wanted.ConvertAll(number => series.ExportOf(number) with
        {
            Listing = lists.Of(number),
            Notice = IsDaily && lists.LooksPartial(number)
                ? "is under a third of the usual size, so it may be partial"
                : null,
        });
        return new(exports, request.Force ? 0 : ledger.CountDone(first, last));
    }

    private async Task<(long First, long Last)> RangeAsync(
        PullRequest request, Ledger ledger, long? newest, CancellationToken cancellation)
    {
        var now = time.GetUtcNow();
        var latest = Math.Max(series.NumberAt(now), newest ?? 0);
        var from = request.From ?? request.To?.AddDays(1 - options.Days)
            ?? await ledger.KeepFromAsync(now.UtcDay().AddDays(-options.Days), cancellation);

        // Today's daily file cannot exist yet, so it is only missing for one who asks for it.
        var last = request.To is { } to ? series.NumberAt(to.AddDays(1).UtcStart().AddTicks(-1))
            : IsDaily && from < now.UtcDay() ? latest - 1
            : latest;
        if (last < 0)
        {
            throw new UsageException($"{Name} begins on {series.StartOf(0).UtcDay().Iso()}.");
        }

        return request.From > now.UtcDay().AddDays(1)
            ? throw new UsageException($"{from.Iso()} is in the future.")
            : (Math.Max(0, series.NumberAt(from.UtcStart())), Math.Min(last, latest));
    }

    /// <summary>Whether the newest export of an entry is to be asked for again.</summary>
    private bool Retries(PullRequest request, LedgerEntry entry, DateTimeOffset now) =>
        (entry.State, request.Effort) switch
        {
            (ExportState.Done, _) => request.Force,
            (ExportState.NotThereYet or ExportState.Unreachable, _) or (_, PullEffort.Full) => true,
            (_, PullEffort.Daily) => now < series.ExportOf(entry.Last).ExpectedUntil + Hope,
            _ => now < series.ExportOf(entry.Last).ExpectedUntil,
        };
}
