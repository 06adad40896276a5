using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage.Status;
using Bptf.Trainer.Monitors;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>A monitor that gets no data is quiet too, so it says that its silence means nothing.</summary>
internal static class StaleFeed
{
    /// <param name="firing">The monitor's alert of this kind, if it has one.</param>
    /// <param name="through">The end of the feed's data.</param>
    /// <param name="failing">A source of the feed that is failing, which may be the cause.</param>
    /// <returns>The alert as it stands now: new, unchanged or resolved. Null where there is none.</returns>
    public static Alert? Check(
        EventMonitor monitor, Alert? firing, DateTimeOffset through, PullReport? failing, DateTimeOffset now)
    {
        var feed = monitor.Definition.Feed;
        var lastDay = through.AddTicks(-1).UtcDay();
        var isStale = !Feeds.IsArchive(feed) && now - through > monitor.StaleAfter;
        if (!isStale || (firing is not null && firing.Feed != feed))
        {
            return firing is null ? null : firing with
            {
                Status = AlertStatus.Resolved,
                Title = firing.Feed == feed
                    ? $"The {feed} feed is no longer stale: its data reaches {Wording.Date(lastDay)}."
                    : $"The monitor no longer watches the {firing.Feed} feed.",
            };
        }

        var title = $"The {feed} feed has brought no data since {Wording.Date(lastDay)}, " +
            $"so newer events raise no alerts. {failing?.Trouble()}".TrimEnd();
        return firing is null
            ? Raise(monitor, $"{monitor.Name}-{lastDay:yyyyMMdd}-stale", lastDay, title)
            : firing with { Title = title };
    }

    public static Alert Raise(EventMonitor monitor, string id, DateOnly since, string title) => new()
    {
        Id = id,
        Kind = AlertKind.StaleFeed,
        Status = AlertStatus.Firing,
        Severity = Severity.Warning,
        Monitor = monitor.Name,
        Feed = monitor.Definition.Feed,
        StepSize = monitor.Definition.Calendar.Size,
        Step = monitor.Definition.Calendar.StartOf(since),
        Since = since,
        Title = title,
    };
}
