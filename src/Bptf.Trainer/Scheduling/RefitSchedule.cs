using Bptf.Shared;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Trainer.Fitting.Refits;
using Bptf.Trainer.Monitors;
using Microsoft.Extensions.Logging;

namespace Bptf.Trainer.Scheduling;

/// <summary>Gives each monitor its turn, one at a time, and keeps up with the monitors that come and go.</summary>
internal sealed class RefitSchedule(
    Store store, MonitorCatalog catalog, TimeProvider time, ILogger<RefitSchedule> logger)
{
    private readonly Dictionary<(string Name, string? Feed), ScheduledMonitor> _monitors = [];
    private readonly Dictionary<string, FeedWatch> _feeds = [];
    private List<string>? _feedsInStore;

    public async Task TickAsync(CancellationToken cancellation)
    {
        var monitors = catalog.Scheduled();
        var withoutFeed = catalog.WithoutFeed(monitors);
        RetireTheRest(monitors, withoutFeed);
        foreach (var name in withoutFeed)
        {
            Scheduled(name, null).ReportNoFeed();
        }

        foreach (var ofFeed in monitors.GroupBy(monitor => monitor.Definition.Feed))
        {
            var feed = ofFeed.Key;
            if (!_feeds.TryGetValue(feed, out var watch))
            {
                _feeds[feed] = watch = new(store, feed);
            }

            foreach (var monitor in ofFeed)
            {
                await Scheduled(monitor.Name, feed).TickAsync(monitor, watch, cancellation);
            }

            TrainerMetrics.Freshness(feed, ofFeed.Any(monitor => Scheduled(monitor.Name, feed).IsStale));
        }
    }

    private ScheduledMonitor Scheduled(string name, string? feed)
    {
        if (!_monitors.TryGetValue((name, feed), out var scheduled))
        {
            _monitors[(name, feed)] = scheduled = new(name, store, time, logger);
        }

        return scheduled;
    }

    /// <summary>Ends the alerts and schedules of monitors that are gone: at the start, and when any goes.</summary>
    private void RetireTheRest(List<EventMonitor> monitors, List<string> withoutFeed)
    {
        var names = monitors.Select(monitor => monitor.Name).Concat(withoutFeed).ToHashSet();
        var gone = _monitors.Keys.Where(key => !names.Contains(key.Name)).ToList();
        var feeds = store.Feeds().ToList();
        if (gone.Count == 0 && _feedsInStore?.SequenceEqual(feeds) == true)
        {
            return;
        }

        new Retirement(store, time, logger)
            .Run(monitor => names.Contains(monitor.Name) || catalog.IsRunByHand(monitor));
        var outdated = store.ReadReports<ScheduleReport>()
            .Where(report => !names.Contains(report.Monitor) && NameRule.IsValid(report.Monitor));
        foreach (var report in outdated)
        {
            store.Disk.Delete(store.ReportPath<ScheduleReport>(report.Monitor));
        }

        foreach (var key in gone)
        {
            _monitors.Remove(key);
        }

        foreach (var feed in _feeds.Keys.Except(monitors.Select(monitor => monitor.Definition.Feed)).ToList())
        {
            _feeds.Remove(feed);
            TrainerMetrics.Freshness(feed, isStale: false);
        }

        _feedsInStore = feeds;
    }
}
