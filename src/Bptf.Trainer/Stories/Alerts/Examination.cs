using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>
/// Takes a monitor's alerts through the steps that it has yet to examine, and those that have changed.
/// </summary>
/// <param name="withModel">False for the baseline, which has no episodes, and so no components and no patterns.</param>
internal sealed class Examination(Histories histories, AlertState start, ComponentIds componentIds, bool withModel)
{
    private readonly AlertLedger _ledger = new(start, componentIds);
    private int _changesRecorded;

    public List<Change> Changes { get; private set; } = [];

    public List<ExaminedStep> Steps { get; private set; } = [];

    private Window Window => histories.Window;

    public AlertState Advance()
    {
        var state = start with { Firing = new AlertRecheck(histories, withModel).Withdraw(start, _ledger) };

        // Where the feed has articles, hindsight by counts alone would fill the history with false alerts.
        var hasArticles = Window.Steps[^1].Basis != Basis.Events;
        var first = start.IsNew && hasArticles ? histories.FirstJudgedByReports : start.FirstToExamine(Window);
        state = state with { Firing = [.. state.Firing, .. ExamineAgain(state, first)] };
        for (var step = first; step <= Window.Newest; step++)
        {
            // Allowance earned while replaying history is not carried forward.
            state = Examine(start.IsNew && step == Window.Newest ? state with { Credit = 0 } : state, step);
        }

        Changes = _ledger.Changes;
        if (start.IsNew)
        {
            Changes = Hindsight.Mark(Changes, state.Firing);
            Steps = Hindsight.Mark(Steps, state.Firing);
        }

        return state with { Ended = _ledger.Ended, IsNew = false };
    }

    private static List<Alert> OfKind(AlertKind kind, IEnumerable<Alert> alerts) =>
        [.. alerts.Where(alert => alert.Kind == kind)];

    private double VolumeOf(Detector detector) =>
        Math.Round(Window.Steps[detector.Step].Volume(detector.History.Basis), 3);

    private AlertState Examine(AlertState before, int step)
    {
        var allowance = Allowance.For(Window, step, before);
        var detector = new Detector(histories, step, withModel);
        var threshold = detector.Threshold(allowance.Aim, start.IsMuted);
        var firing = Update(detector, threshold, before.Firing, allowance.Room, told: null);
        return before with
        {
            Firing = Alert.InGiniOrder([.. firing, .. OfKind(AlertKind.StaleFeed, before.Firing)]),
            Step = Window.Steps[step].Step,
            StepWasOpen = Window.IsStillFilling(step),
            Credit = allowance.Credit,
            Threshold = threshold,
            Limit = step == Window.Newest ? detector.Limit(threshold) : before.Limit,
        };
    }

    /// <summary>
    /// Looks for what late data adds to steps that the monitor has passed, and follows each finding up to the first
    /// step that is examined anyway. What was told of those steps stays as it was told.
    /// </summary>
    /// <returns>The late findings that are still firing.</returns>
    private List<Alert> ExamineAgain(AlertState state, int until)
    {
        List<Alert> found = [];
        for (var step = Math.Max(Window.MinSteps - 1, until - Tuning.LateSteps - 1); step < until; step++)
        {
            if (found.Count == 0 && !state.Changed.Contains(Window.Steps[step].Step))
            {
                continue;
            }

            // GDELT dates a few events back every day. They change a step's counts, and not its reports.
            var detector = new Detector(histories, step, withModel);
            var told = new ToldAlerts(state.Told, detector.Events, step);
            found = WithoutTold(found, told.InStep);
            if (found.Count > 0 || told.Record is null || (told.Record.Volume is { } was && was != VolumeOf(detector)))
            {
                var allowance = Allowance.For(Window, step, state);
                var threshold = told.Record?.Threshold ?? detector.Threshold(allowance.Aim, start.IsMuted);
                var room = allowance.Room - OfKind(AlertKind.Surge, told.InStep).Count;
                found = Update(detector, threshold, found, room, told);
            }
        }

        return WithoutTold(found, state.Firing);
    }

    /// <summary>Ends the late warnings that have run into an alert which tells the rest of their story.</summary>
    private List<Alert> WithoutTold(List<Alert> late, IReadOnlyList<Alert> told)
    {
        var kept = new List<Alert>();
        foreach (var alert in late)
        {
            var other = told.FirstOrDefault(one => ToldAlerts.Tells(one, Pair.Of(alert.Pairs[0])));
            if (alert.Kind == AlertKind.Surge && other is not null)
            {
                _ledger.Resolve(Reasons.Withdraw(alert, Reasons.GoesOnAs(other)));
            }
            else
            {
                kept.Add(alert);
            }
        }

        return kept;
    }

    /// <param name="told">What has been told already, where the step is examined again.</param>
    /// <returns>The warnings and patterns that are firing after the step.</returns>
    private List<Alert> Update(
        Detector detector, double threshold, IReadOnlyList<Alert> before, int room, ToldAlerts? told)
    {
        var writer = new AlertWriter(detector, threshold, _ledger, isLate: told is not null);
        var firing = new Warnings(detector, threshold, writer, start.IsMuted, told)
            .Update(OfKind(AlertKind.Surge, before), room);

        // A step that has had its patterns keeps them.
        var hasPlace = withModel && Window.IsRecent(detector.Step)
            && told?.InStep.Any(alert => alert.Kind == AlertKind.Pattern) != true;
        firing.AddRange(new Patterns(detector, writer, start.IsMuted).Update(
            OfKind(AlertKind.Pattern, before),
            [.. firing, .. told?.Around ?? []],
            hasPlace ? Window.Monitor.Patterns : 0));

        var ended = _ledger.Changes.Skip(_changesRecorded).Select(change => change.Alert)
            .Where(alert => alert.Status == AlertStatus.Resolved && alert.Kind != AlertKind.StaleFeed).ToList();
        _changesRecorded = _ledger.Changes.Count;
        Steps.Add(new(writer.Date, [.. Alert.InGiniOrder([.. firing, .. told?.InStep ?? []]), .. ended])
        {
            Volume = VolumeOf(detector),
            Threshold = threshold,
        });
        return firing;
    }
}
