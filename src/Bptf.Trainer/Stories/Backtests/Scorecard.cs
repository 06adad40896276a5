using Bptf.Shared.Alerts;
using Bptf.Shared.Labels;
using Bptf.Shared.Time;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Backtests;

/// <param name="Delay">The steps from its onset to its alert, or null where it was missed.</param>
public sealed record CrisisOutcome(string Name, DateOnly Date, bool Found, int? Delay, string? Alert);

/// <summary>
/// How a run of alerts did against known crises. Those that began outside the tested steps do not count.
/// </summary>
/// <param name="AlertsPerStep">Firing warning and critical alerts, new or not.</param>
/// <param name="MeanDelay">In steps, over the crises found.</param>
public sealed record Scorecard(
    double AlertsPerStep, int Found, int Missed, double? MeanDelay, IReadOnlyList<CrisisOutcome> Crises)
{
    /// <summary>An analyst reads this far down an alert's pairs.</summary>
    private const int PairsRead = 3;

    /// <summary>How many warning and critical alerts were new.</summary>
    public int NewAlerts { get; init; }

    /// <summary>How many of those had a component that is about them when they first fired.</summary>
    public int OwnComponents { get; init; }

    /// <summary>Null where no list of stories was given.</summary>
    public StoryScore? Stories { get; init; }

    /// <summary>Firing pattern alerts, new or not.</summary>
    public double PatternsPerStep { get; init; }

    /// <summary>Null where no list of relations was given.</summary>
    public RelationScore? Relations { get; init; }

    internal static Scorecard Of(BacktestRun run, BacktestRequest request, StepCalendar calendar)
    {
        var steps = run.Steps;
        var fired = run.Fired.Select(one => one.Alert).Where(alert => alert.Severity > Severity.Info).ToList();
        var warnings = steps.SelectMany(step => step.Alerts, (step, alert) => (step.Step, Alert: alert))
            .Where(firing => firing.Alert.Severity > Severity.Info).ToList();
        var outcomes = request.Crises
            .Where(c => c.Date >= steps[0].Step && c.Date <= calendar.LastDayOf(steps[^1].Step))
            .Select(crisis =>
            {
                var onset = calendar.StartOf(crisis.Date);
                var (step, alert) = warnings.Find(firing =>
                    (firing.Step == onset || firing.Step == calendar.Add(onset, 1)) && Names(firing.Alert, crisis));
                return new CrisisOutcome(
                    crisis.Name,
                    crisis.Date,
                    alert is not null,
                    alert is null ? null : step == onset ? 0 : 1,
                    alert?.Id);
            })
            .ToList();
        var found = outcomes.Count(outcome => outcome.Found);
        return new(
            (double)warnings.Count / steps.Count,
            found,
            outcomes.Count - found,
            outcomes.Average(o => o.Delay),
            outcomes)
        {
            NewAlerts = fired.Count,
            OwnComponents = fired.Count(HasOwnComponent),
            Stories = request.Stories is { } stories ? StoryScore.Of(run, stories, calendar) : null,
            PatternsPerStep = steps.Average(step => step.Alerts.Count(alert => alert.Kind == AlertKind.Pattern)),
            Relations = request.Relations is { } relations ? RelationScore.Of(run, relations, calendar) : null,
        };
    }

    /// <summary>
    /// Both actors of its lead are among the top three senders or receivers, and the peak is in the episode.
    /// </summary>
    private static bool HasOwnComponent(Alert alert)
    {
        if (alert.Component is not { } component)
        {
            return false;
        }

        var top = component.Senders.Take(3).Concat(component.Receivers.Take(3)).Select(one => one.Code).ToList();
        return component.Peak >= alert.Since && alert.Pairs[0].All(actor => top.Contains(actor.Code));
    }

    private static bool Names(Alert alert, Crisis crisis) => alert.Pairs.Take(PairsRead).Select(Pair.Of)
        .Intersect(crisis.Counterparts.Select(other => new Pair(crisis.Actor, other))).Any();
}
