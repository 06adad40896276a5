using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>
/// A monitor's first examination goes through its whole window. Episodes that are over by then belong in the history,
/// and must wake nobody. Those that still go on are announced once, as they stand now.
/// </summary>
internal static class Hindsight
{
    public static List<Change> Mark(List<Change> changes, IReadOnlyList<Alert> firing)
    {
        var current = firing.Select(alert => alert.Id).ToHashSet();
        var past = changes.Where(change => !current.Contains(change.Alert.Id))
            .Select(change => change with { Alert = change.Alert with { Hindsight = true } });
        var present = firing.Where(alert => changes.Exists(change => change.Alert.Id == alert.Id))
            .Select(alert => new Change(TransitionKind.Fired, alert));
        return [.. past, .. present];
    }

    public static List<ExaminedStep> Mark(List<ExaminedStep> steps, IReadOnlyList<Alert> firing)
    {
        var current = firing.Select(alert => alert.Id).ToHashSet();
        return steps.ConvertAll(step => step with
        {
            Alerts = [.. step.Alerts.Select(alert => alert with { Hindsight = !current.Contains(alert.Id) })],
        });
    }
}
