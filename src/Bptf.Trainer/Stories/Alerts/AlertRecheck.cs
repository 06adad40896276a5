using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>Checks that the settings and the events that raised each firing alert still hold.</summary>
internal sealed class AlertRecheck(Histories histories, bool withModel)
{
    private Window Window => histories.Window;

    /// <summary>
    /// Why an alert cannot go on, going by the settings and by whether its step has data. Null if it can.
    /// </summary>
    public static string? Objection(Alert alert, Window window)
    {
        var monitor = window.Monitor;
        if (alert.Kind == AlertKind.StaleFeed)
        {
            return alert.Feed == monitor.Feed ? null : Reasons.MonitorChanged;
        }

        if (!IsOf(alert, monitor))
        {
            return Reasons.MonitorChanged;
        }

        var actors = alert.Pairs.SelectMany(pair => pair, (_, actor) => actor.Code);
        if (monitor.Watch.Count > 0 && !actors.Intersect(monitor.Watch).Any())
        {
            return Reasons.OutsideWatchList;
        }

        var isTooOldToSee = window.Steps.Count > 0 && alert.Step < Window.StartFor(monitor, window.Until);
        return isTooOldToSee || LastStepOf(alert, window) is not null ? null : Reasons.DataRemoved;
    }

    /// <returns>The alerts that go on.</returns>
    public List<Alert> Withdraw(AlertState state, AlertLedger ledger)
    {
        var kept = new List<Alert>();
        foreach (var alert in state.Firing)
        {
            if ((Objection(alert, Window) ?? ObjectionFromCounts(alert, state.Threshold)) is { } reason)
            {
                ledger.Resolve(Reasons.Withdraw(alert, reason));
            }
            else
            {
                kept.Add(alert);
            }
        }

        return kept;
    }

    /// <summary>
    /// The episode's last step that still has data. One that loses its last day goes on from the day before.
    /// </summary>
    private static int? LastStepOf(Alert alert, Window window) =>
        window.IndexFrom(alert.Step.AddDays(1)) - 1 is var last and >= 0 && window.Steps[last].Step >= alert.Since
            ? last
            : null;

    private static bool IsOf(Alert alert, MonitorDefinition monitor) =>
        alert.Feed == monitor.Feed
        && alert.StepSize == monitor.Calendar.Size
        && alert.Step == monitor.Calendar.StartOf(alert.Step);

    /// <summary>
    /// New events need no review. Fewer events, or other actions, have the alert's step examined again.
    /// </summary>
    private string? ObjectionFromCounts(Alert alert, double threshold)
    {
        // A pattern has to win its place anew in every examination.
        if (alert.Kind != AlertKind.Surge || LastStepOf(alert, Window) is not ({ } step and >= Window.MinSteps - 1))
        {
            return null;
        }

        var actions = ActionSet.Of(Window.Monitor.Actions);
        var hasOtherActions = !alert.Actions.SequenceEqual(AlertWriter.Codes(actions));
        var events = alert.Pairs.SelectMany(pair => Window.Steps[step].Between(Pair.Of(pair), actions))
            .Sum(cell => cell.Count);
        if (!hasOtherActions && events >= alert.Observed)
        {
            return null;
        }

        var detector = new Detector(histories, step, withModel);
        var score = detector.Surges([alert]).First(surge => surge.Continues == alert).Score;
        if ((score > 0 && score >= Tuning.Hold * threshold) || LastingLevel.Holds(alert, detector))
        {
            return null;
        }

        return hasOtherActions ? Reasons.OtherActions : Reasons.DataCorrected;
    }
}
