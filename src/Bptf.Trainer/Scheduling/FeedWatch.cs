using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Coverage;
using Bptf.Storage.Status;

namespace Bptf.Trainer.Scheduling;

/// <summary>
/// Follows one feed: whether it has changed, and whether more is on its way. It goes by the store alone, so it works
/// the same whether the other workers are in this process or not.
/// </summary>
internal sealed class FeedWatch(Store store, string feed)
{
    private DateTimeOffset? _refreshedAt;
    private DateTimeOffset _wokeAt;
    private DateTimeOffset _changedAt;
    private DateTimeOffset? _grewAt;
    private DateTimeOffset? _busySince;
    private bool _awaitsHistory;
    private bool _awaitsBacklog;
    private bool _isArriving;

    public FeedStamp Stamp { get; private set; }

    /// <summary>Null before the first refresh.</summary>
    public FeedCoverage? Coverage { get; private set; }

    /// <summary>The end of the feed's data, or null where it has none.</summary>
    public DateTimeOffset? Through { get; private set; }

    /// <summary>A source of this feed whose last pull failed, if there is one.</summary>
    public PullReport? FailingSource { get; private set; }

    /// <summary>Whether nothing is being pulled, aggregated or written for this feed.</summary>
    public bool IsSettled => _busySince is null;

    /// <summary>Whether so much is still to come that the feed must not be examined, however long that takes.</summary>
    /// <param name="isFirstFit">A first fit waits for a history even while nobody is pulling it.</param>
    public bool HasBacklog(bool isFirstFit) => _awaitsBacklog || (isFirstFit && _awaitsHistory);

    /// <summary>Whether days were added a moment ago, as while a history is ingested by hand.</summary>
    public bool IsGrowing(DateTimeOffset now) => now - _grewAt < TrainerTiming.LongestHold;

    /// <summary>Whether the sources have been tried, so that old data means that the feed is stale.</summary>
    public bool CanBeJudged(DateTimeOffset now)
    {
        var hasJustFailed = now - FailingSource?.FailingSince < TrainerTiming.FailureGrace;
        return !hasJustFailed && (IsSettled || now - _busySince >= TrainerTiming.LongestStaleHold);
    }

    public async Task RefreshAsync(DateTimeOffset now)
    {
        if (_refreshedAt is not { } last || now < last || now - last > TrainerTiming.Sleep)
        {
            _wokeAt = now;
            _changedAt = now;
            _busySince = null;
        }

        // The reports are read first, so that the files hold all of a pull that they call finished.
        ReadReports(now);
        await ReadFilesAsync(now);
        _refreshedAt = now;
        var isBusy = _isArriving || _awaitsBacklog || now - _changedAt < TrainerTiming.Quiet;
        _busySince = isBusy ? _busySince ?? now : null;
    }

    private async Task ReadFilesAsync(DateTimeOffset now)
    {
        var stamp = FeedStamp.Of(store, feed);
        if (Coverage is not null && stamp == Stamp && _refreshedAt?.UtcDay() == now.UtcDay())
        {
            return;
        }

        var coverage = store.Coverage.Read(feed);
        Through = (await FeedReach.ReadAsync(store, feed, coverage, now)).Through;
        if (coverage.Days.Count > (Coverage?.Days.Count ?? 0))
        {
            _grewAt = now;
        }

        if (stamp != Stamp)
        {
            _changedAt = now;
        }

        Coverage = coverage;
        Stamp = stamp;
    }

    private void ReadReports(DateTimeOffset now)
    {
        var sources = store.ReadReports<PullReport>().FindAll(source => source.MayFill(feed));
        var consumers = store.ReadReports<ConsumerReport>().FindAll(consumer => consumer.IsCurrent(now));
        var inTransit = TimeInTransit(sources, consumers, now);

        FailingSource = sources.Find(source => source.Feed == feed && source.Trouble() is not null);
        _awaitsHistory = sources.Exists(source => HistoryMayCome(source, now));
        _awaitsBacklog = inTransit > TrainerTiming.LargestExport
            || sources.Exists(source => source.Backlog is not null && IsAttended(source, now))
            || (now - _wokeAt < TrainerTiming.ForIngestor && sources.Exists(source => IsOverdue(source, now)));
        _isArriving = inTransit > TimeSpan.Zero
            || sources.Exists(source => source.Pending > 0 && IsAttended(source, now))
            || consumers.Exists(consumer => consumer.Lag > 0);
    }

    /// <summary>How much of the feed's time has been published to Kafka and is not in the store yet.</summary>
    private TimeSpan TimeInTransit(List<PullReport> sources, List<ConsumerReport> consumers, DateTimeOffset now)
    {
        // What was sent before the Aggregators last had nothing left to read will not come any more.
        var drainedAt = consumers.Where(consumer => consumer is { Lag: 0, Problem: null })
            .Max(consumer => (DateTimeOffset?)consumer.Time);
        var sent = sources.SelectMany(source => source.InTransit ?? [])
            .Where(one => one.Feed == feed && !(one.Sent + TrainerTiming.Quiet < drainedAt));
        return TimeSpan.FromTicks(InTransit.Remaining(sent, store, now).Sum(one => (one.To - one.From).Ticks));
    }

    /// <summary>The service resumes its first pull at its next start, but a one-off pull may never be rerun.</summary>
    private static bool HistoryMayCome(PullReport source, DateTimeOffset now) =>
        source.Backlog == Backlog.FirstPull
        && (source.Address is not null || now - source.LastPull < TrainerTiming.ForAbandonedHistory);

    /// <summary>Whether anyone may still be working on the pull that a report tells of.</summary>
    private bool IsAttended(PullReport source, DateTimeOffset now) =>
        now - source.LastPull < TrainerTiming.ForAbandonedPull
        || (source.Address is not null && RunningRoles.Read(store).Contains(RunningRoles.Ingestor));

    /// <summary>Whether a source that the service pulls has not been looked at since the downtime.</summary>
    private bool IsOverdue(PullReport source, DateTimeOffset now)
    {
        var isSwitchedOn = source.Address is not null || source.NextPull is not null;
        return isSwitchedOn && !(source.NextPull > now) && !(source.LastPull > _wokeAt - TrainerTiming.Quiet);
    }
}
