using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>Records an examination's transitions, and hands out the ids of its alerts and their components.</summary>
internal sealed class AlertLedger(AlertState start, ComponentIds componentIds)
{
    private const int EndedKept = 100;

    private readonly HashSet<string> _used = [.. start.Ended, .. start.Firing.Select(alert => alert.Id)];

    public List<Change> Changes { get; } = [];

    public IReadOnlyList<string> Ended =>
    [
        .. start.Ended
            .Concat(Changes.Where(change => change.Kind == TransitionKind.Resolved).Select(change => change.Alert.Id))
            .TakeLast(EndedKept),
    ];

    /// <summary>
    /// Corrected data can end an alert and raise another for the same pair and step. Receivers drop a message whose id
    /// they have seen, so the second needs its own.
    /// </summary>
    public string TakeId(string wanted)
    {
        var id = wanted;
        for (var number = 2; !_used.Add(id); number++)
        {
            id = $"{wanted}-{number}";
        }

        return id;
    }

    /// <summary>
    /// The id of an alert's own component. One of version 1.0 has only a standing one, and gets its own now.
    /// </summary>
    public int ComponentIdFor(Alert? before) =>
        before?.Component is { Alert: not null } own ? own.Id : componentIds.Next();

    /// <summary>Notes that an alert is firing, which is a transition only if it is new or more severe.</summary>
    public Alert Fire(Alert alert, Alert? before)
    {
        if (before is null)
        {
            Changes.Add(new(TransitionKind.Fired, alert));
        }
        else if (alert.Severity > before.Severity)
        {
            Changes.Add(new(TransitionKind.Escalated, alert));
        }

        return alert;
    }

    public void Resolve(Alert alert) => Changes.Add(new(TransitionKind.Resolved, alert));
}
