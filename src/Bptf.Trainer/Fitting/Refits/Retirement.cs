using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Stories.Alerts;
using Microsoft.Extensions.Logging;

namespace Bptf.Trainer.Fitting.Refits;

/// <summary>
/// Ends the alerts of monitors that no refit will come to again, which would otherwise fire for ever.
/// </summary>
public sealed class Retirement(Store store, TimeProvider time, ILogger logger)
{
    /// <summary>
    /// Resolves the alerts of each monitor that has left the settings, or whose feed has been forgotten.
    /// </summary>
    /// <param name="exists">Whether the settings still have a monitor.</param>
    /// <returns>The alerts as they ended.</returns>
    public List<Alert> Run(Func<MonitorDefinition, bool> exists)
    {
        var feeds = store.Feeds();
        var resolved = new List<Alert>();
        foreach (var state in store.Monitors.Names().Select(ReadIfSound).OfType<MonitorState>())
        {
            // A source that has never delivered has no feed yet, and its alert says just that.
            var feedIsGone = state.LastRefit is not null && !feeds.Contains(state.Monitor.Feed);
            if (feedIsGone)
            {
                resolved.AddRange(Resolve(state, alert => alert.Kind != AlertKind.StaleFeed, Reasons.DataRemoved));
            }

            if (!exists(state.Monitor))
            {
                resolved.AddRange(Resolve(state, _ => true, Reasons.MonitorRemoved));
            }
        }

        return resolved;
    }

    private List<Alert> Resolve(MonitorState state, Func<Alert, bool> ends, string reason)
    {
        if (!state.Firing.Any(ends))
        {
            return [];
        }

        // Whoever holds the lock is refitting the monitor, and so still has it.
        var monitor = new EventMonitor(state.Monitor.Name, state.Monitor.Feed, new());
        using var files = MonitorLock.TryTake(store, monitor, logger);
        if (files is null)
        {
            return [];
        }

        List<Alert> ended = [.. files.State.Firing.Where(ends).Select(alert => Reasons.Withdraw(alert, reason))];
        files.Withdraw(files.State, ended, time.GetUtcNow());
        return ended;
    }

    private MonitorState? ReadIfSound(string monitor)
    {
        try
        {
            return store.Monitors.ReadState(monitor);
        }
        catch (DamagedFileException)
        {
            // Its next refit, or `bptf verify`, reports it.
            return null;
        }
    }
}
