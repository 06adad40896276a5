using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Tests.Support;

internal static class JournalFilling
{
    /// <summary>Commits transitions of one monitor's alerts, as a refit would.</summary>
    public static void Commit(this Store store, TransitionKind kind, DateTimeOffset time, params Alert[] alerts)
    {
        var monitor = alerts[0].Monitor;
        var state = store.Monitors.ReadState(monitor)
            ?? new() { Monitor = new(monitor, "custom", new(StepSize.Day), 90, 50, 1, 1, [], []) };
        var status = kind == TransitionKind.Resolved ? AlertStatus.Resolved : AlertStatus.Firing;
        var transitions = alerts.Select(
            (alert, i) => new AlertTransition(state.Sequence + 1 + i, kind, time, alert with { Status = status }));
        store.Journal.Append(monitor, [.. transitions]);
        var others = state.Firing.ExceptBy(alerts.Select(alert => alert.Id), alert => alert.Id);
        store.Monitors.WriteState(state with
        {
            Sequence = state.Sequence + alerts.Length,
            Firing = status == AlertStatus.Firing ? [.. others, .. alerts] : [.. others],
        });
    }
}
