using System.Collections.Concurrent;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage.Counts;
using Bptf.Storage.Monitors;

namespace Bptf.Storage.Status;

/// <summary>Sums up a store. A file that cannot be read is listed as damaged, and the rest is still told.</summary>
public sealed class StatusReader(Store store, TimeProvider clock)
{
    // GDELT 1.0 publishes a day some hours after its end, so its data is a day and a half old at times.
    private static readonly TimeSpan StaleAfter = TimeSpan.FromDays(2);

    /// <summary>The files of a store that was copied have nearly the same times, in any order.</summary>
    private static readonly TimeSpan CopyingSlack = TimeSpan.FromMilliseconds(250);

    private readonly ConcurrentDictionary<string, (FileStamp Stamp, long Events)> _shardTotals = new();

    public async Task<StoreStatus> ReadAsync()
    {
        var damage = new DamagedFiles(store);
        var now = clock.GetUtcNow();
        var pulls = store.ReadReports<PullReport>(damage);
        var states = store.Monitors.Names()
            .Select(name => damage.Try(store.Monitors.StatePath(name), () => store.Monitors.ReadState(name)))
            .OfType<MonitorState>()
            .ToList();

        var running = RunningRoles.Read(store);
        var feeds = new List<FeedStatus>();
        foreach (var name in store.Feeds())
        {
            var feed = await ReadFeedAsync(name, now, damage);
            var sources = pulls.FindAll(pull => pull.Feed == name);
            var isCatchingUp = running.Contains(RunningRoles.Ingestor) && sources.Exists(p => p.Backlog is not null);
            var overdue = now - feed.Through > StaleAfter && sources.Exists(pull => pull.NextPull is not null);
            var alerted = states.SelectMany(s => s.Firing).Any(a => a.Kind == AlertKind.StaleFeed && a.Feed == name);
            feeds.Add(feed with { Stale = !feed.Archive && ((overdue && !isCatchingUp) || alerted) });
        }

        var consumers = ReadConsumers(running.Contains(RunningRoles.Aggregator), damage);
        var schedules = store.ReadReports<ScheduleReport>(damage);
        var deliveries = store.ReadReports<DeliveryReport>(damage);
        var monitors = states.Select(state => state.Monitor.Name).Union(schedules.Select(schedule => schedule.Monitor))
            .Select(name => MonitorOf(
                name, states.Find(s => s.Monitor.Name == name), schedules.Find(s => s.Monitor == name), feeds))
            .ToList();
        return new(now, feeds, pulls, consumers, monitors, deliveries, damage.Files) { Running = running };
    }

    /// <summary>A refit may have stopped short of the coverage that it saw, and that may have shrunk since.</summary>
    private static DateTimeOffset? ExaminedThrough(RefitRecord? refit, DateTimeOffset? received) =>
        refit is null ? null : new[] { refit.Until.AddDays(1).UtcStart(), refit.Through, received }.Min();

    /// <summary>Each group's newest report, since Aggregators before version 1.2 write one of their own.</summary>
    private List<ConsumerReport> ReadConsumers(bool isAggregating, DamagedFiles damage) =>
    [
        .. store.ReadReports<ConsumerReport>(damage)
            .OrderByDescending(report => report.Time)
            .DistinctBy(report => report.Group)
            .Select(report => isAggregating ? report : report with
            {
                Problem = $"No Aggregator is running on this store. {report.Problem}".TrimEnd(),
            }),
    ];

    /// <summary>
    /// Whether a feed has changed in a way that need not move its end, as by late events. The Trainer's report
    /// answers that, unless a file of the feed is newer than the report.
    /// </summary>
    private bool HasChanged(MonitorState state, ScheduleReport? schedule)
    {
        var name = state.Monitor.Name;
        var looked = FileStamp.Of(store.Monitors.StatePath(name)).Written;
        var reported = FileStamp.Of(store.ReportPath<ScheduleReport>(name)).Written;
        if (schedule?.Unexamined is { } unexamined && reported >= looked)
        {
            if (unexamined)
            {
                return true;
            }

            looked = reported;
        }

        return FeedStamp.Of(store, state.Monitor.Feed).Written > looked + CopyingSlack;
    }

    private MonitorStatus MonitorOf(string name, MonitorState? state, ScheduleReport? schedule, List<FeedStatus> feeds)
    {
        var received = feeds.Find(feed => feed.Name == state?.Monitor.Feed)?.Through;
        var examined = ExaminedThrough(state?.LastRefit, received);
        return new(
            name,
            state?.Firing.Count ?? 0,
            schedule?.Refitting ?? false,
            state?.Monitor,
            state?.LastRefit,
            schedule?.NextRefit,
            state?.Waiting,
            schedule?.Error)
        {
            ExaminedThrough = examined,
            ReceivedThrough = received,
            Unexamined = received is not null && (examined != received || HasChanged(state!, schedule)),
        };
    }

    private async Task<FeedStatus> ReadFeedAsync(string feed, DateTimeOffset now, DamagedFiles damage)
    {
        var events = 0L;
        foreach (var path in store.Counts.Months(feed).Select(month => store.Counts.PathOf(feed, month)))
        {
            try
            {
                events += await CountEventsAsync(path);
            }
            catch (Exception error) when (BptfException.IsExpected(error))
            {
                damage.Add(path, error);
            }
        }

        var coverage = damage.Try(store.FeedFolder("coverage", feed), () => store.Coverage.Read(feed)) ?? new([]);
        var reach = new FeedReach(coverage.Through);
        try
        {
            reach = await FeedReach.ReadAsync(store, feed, coverage, now);
        }
        catch (Exception error) when (BptfException.IsExpected(error))
        {
            damage.Add(store.FeedFolder("counts", feed), error);
        }

        var days = coverage.Days.Where(day => day.UtcStart() < reach.Through).ToList();
        var gaps = coverage.Gaps().Where(gap => gap.Last.UtcStart() < reach.Through);
        return new(
            feed,
            Feeds.IsArchive(feed),
            Stale: false,
            events,
            days.Count,
            days.Count(day => coverage.ShareOf(day) < 1),
            [.. gaps.Select(gap => new CoverageGap(gap.First, gap.Last))],
            days.Count > 0 ? days[0] : null,
            days.Count > 0 ? days[^1] : null,
            reach.Through)
        {
            StrayDate = reach.StrayDate,
        };
    }

    private async Task<long> CountEventsAsync(string shard)
    {
        var stamp = FileStamp.Of(shard);
        if (_shardTotals.TryGetValue(shard, out var known) && known.Stamp == stamp)
        {
            return known.Events;
        }

        var totals = await ParquetFile.ReadAsync(store.Disk, shard, ShardFormat.SumGroupsAsync);
        return (_shardTotals[shard] = (stamp, totals?.Sum() ?? 0)).Events;
    }
}
