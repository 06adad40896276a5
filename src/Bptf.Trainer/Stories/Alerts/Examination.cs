using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>Takes a monitor's alerts through the steps it has yet to examine.</summary>
/// <param name="model">Null for the baseline, which has no components and no patterns.</param>
internal sealed class Examination(Histories histories, FittedModel? model, ComponentIds componentIds)
{
    private int _changesRecorded;

    public List<Change> Changes { get; private set; } = [];

    public List<ExaminedStep> Steps { get; private set; } = [];

    private Window Window => histories.Window;

    public AlertState Advance(AlertState before)
    {
        var ledger = new AlertLedger(before.Ended, componentIds);
        var state = before with { Firing = new AlertRecheck(histories, model).Withdraw(before, ledger) };

        // Where the feed has articles, hindsight by counts alone would fill the history with false alerts.
        var hasArticles = Window.Steps[^1].Basis != Basis.Events;
        var first = before.IsNew && hasArticles ? histories.FirstJudgedByReports : before.FirstToExamine(Window);
        for (var step = first; step <= Window.Newest; step++)
        {
            // What was saved up in hindsight was never anyone's to spend.
            state = Examine(before.IsNew && step == Window.Newest ? state with { Credit = 0 } : state, step, ledger);
        }

        Changes = ledger.Changes;
        if (before.IsNew)
        {
            Changes = Hindsight.Mark(Changes, state.Firing);
            Steps = Hindsight.Mark(Steps, state.Firing);
        }

        return state with { Ended = ledger.Ended, IsNew = false };
    }

    private AlertState Examine(AlertState before, int step, AlertLedger ledger)
    {
        var date = Window.Steps[step].Step;
        List<Alert> FiringOf(AlertKind kind) => [.. before.Firing.Where(alert => alert.Kind == kind)];

        var allowance = Allowance.For(Window, step, before);
        var detector = new Detector(histories, ActionSet.Of(Window.Monitor.Actions), model, step);
        var threshold = detector.Threshold(allowance.Aim);
        var writer = new AlertWriter(detector, threshold, ledger, withComponents: model is not null);
        var firing = new Warnings(detector, threshold, writer).Update(FiringOf(AlertKind.Surge), allowance.Room);
        if (model is not null)
        {
            firing.AddRange(new Patterns(histories, model, step, ledger).Update(FiringOf(AlertKind.Pattern), firing));
        }

        var ended = ledger.Changes.Skip(_changesRecorded).Select(change => change.Alert)
            .Where(alert => alert.Status == AlertStatus.Resolved && alert.Kind != AlertKind.StaleFeed).ToList();
        _changesRecorded = ledger.Changes.Count;
        Steps.Add(new(date, [.. Alert.InGiniOrder(firing), .. ended]));
        return before with
        {
            Firing = Alert.InGiniOrder([.. firing, .. FiringOf(AlertKind.StaleFeed)]),
            Step = date,
            StepWasOpen = Window.IsStillFilling(step),
            Credit = allowance.Credit,
            Threshold = threshold,
        };
    }
}
