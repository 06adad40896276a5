using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage.Status;
using Bptf.Trainer.Monitors;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>The alert of a stale feed's kind for a feed that has no data, as its source has never delivered.</summary>
internal static class SilentSource
{
    private const string IdEnding = "-never-delivered";

    public static bool Raised(Alert alert) => alert.Id.EndsWith(IdEnding, StringComparison.Ordinal);

    /// <param name="firing">The monitor's alert of this kind, if it has one.</param>
    /// <param name="failing">A source that is failing, where the feed has no data.</param>
    /// <returns>The alert as it stands now: new, unchanged or resolved. Null where there is none.</returns>
    public static Alert? Check(EventMonitor monitor, Alert? firing, PullReport? failing)
    {
        if (firing is not null && !Raised(firing))
        {
            // The feed was stale, and has been removed since. The monitor is as blind as before.
            return firing;
        }

        var feed = monitor.Definition.Feed;
        if (failing is not { NeverDelivered: true, FailingSince: { } since } || (firing?.Feed ?? feed) != feed)
        {
            return firing is null ? null : firing with
            {
                Status = AlertStatus.Resolved,
                Title = $"The {firing.Feed} feed is no longer waiting for a source that fails.",
            };
        }

        var title = $"The {feed} feed has never brought any data, so no event raises an alert. {failing.Trouble()}";
        var id = $"{monitor.Name}-{since.UtcDateTime:yyyyMMddHHmmss}{IdEnding}";
        return firing is null ? StaleFeed.Raise(monitor, id, since.UtcDay(), title) : firing with { Title = title };
    }
}
