using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>
/// Fills in alerts with the figures and words of one step, and enters their transitions in the ledger.
/// </summary>
/// <param name="withComponents">Whether to infer each alert's own component.</param>
internal sealed class AlertWriter(Detector detector, double threshold, AlertLedger ledger, bool withComponents)
{
    /// <summary>With less history behind it, an expectation can dwarf the data.</summary>
    private const int StepsToExpect = 5;

    public DateOnly Date => Window.Steps[detector.Step].Step;

    private Window Window => detector.History.Window;

    public static IReadOnlyList<string> Codes(ActionSet actions) => [.. actions.ToList().Select(Actions.Code)];

    /// <summary>Only a later step, and a whole one, can show that an episode is over.</summary>
    public bool MayResolve(Alert alert) => !Window.IsStillFilling(detector.Step) && Date > alert.Step;

    /// <param name="onset">The step in which a new episode began.</param>
    /// <param name="firing">The monitor's other alerts, whose ids are taken.</param>
    /// <param name="component">The standing component that a pattern is of.</param>
    public Alert Fire(Surge surge, Severity severity, int onset, List<Alert> firing, ComponentSummary? component = null)
    {
        var before = surge.Continues;
        var pairs = surge.Pairs.Select(pair => pair.Pair).ToList();
        var actors = pairs.ConvertAll(Directed);
        var id = before?.Id ?? ledger.UnusedId(IdFor(actors[0], severity), firing);
        var since = before?.Since ?? Window.Steps[onset].Step;
        if (withComponents)
        {
            var story = new StoryComponent(detector.Events, pairs, Window.IndexFrom(since), detector.Step);
            component = story.Infer(ledger.ComponentIdFor(before)) with { Alert = id };
        }

        var evidence = new Evidence(detector, pairs);
        var alert = new Alert
        {
            Id = id,
            Kind = severity == Severity.Info ? AlertKind.Pattern : AlertKind.Surge,
            Status = AlertStatus.Firing,
            Severity = before?.Severity > severity ? before.Severity : severity,
            Monitor = Window.Monitor.Name,
            Feed = Window.Monitor.Feed,
            StepSize = Window.Monitor.Calendar.Size,
            Step = Date,
            Since = since,
            Title = "",
            Headline = evidence.Headline,
            Keywords = evidence.Keywords,
            Evidence = evidence.Urls,
            Gini = component?.Gini ?? 0,
            Component = component,
            Pairs = actors,
        };
        alert = WithFigures(alert, evidence) with { Score = Round(surge.Score) };
        var title = Wording.Firing(alert, detector.History.Basis, ReportedActions.Of(detector, pairs[0]));
        return ledger.Fire(alert with { Title = title, SearchPhrase = Wording.SearchPhrase(alert) }, before);
    }

    /// <summary>
    /// Ends an alert that no longer stands out. It keeps the headline, sources and component of its firing.
    /// </summary>
    public void Resolve(Alert firing)
    {
        var evidence = new Evidence(detector, [.. firing.Pairs.Select(Pair.Of)]);
        var alert = WithFigures(firing with { Status = AlertStatus.Resolved, Step = Date }, evidence);
        var (title, reason) = Wording.Resolved(alert, detector.History.Basis, LastingLevel.Since(alert, detector));
        ledger.Resolve(alert with { Title = title, Reason = reason });
    }

    public void Withdraw(Alert firing, string reason) => ledger.Resolve(Reasons.Withdraw(firing, reason));

    private static double Round(double value) => Math.Round(value, 3);

    private static List<PairStep> At(PairHistory history, Alert alert, int step) =>
        [.. alert.Pairs.Select(pair => history.At(Pair.Of(pair), step))];

    private string IdFor(Actor[] lead, Severity severity)
    {
        var suffix = severity == Severity.Info ? "-info" : "";
        return $"{Window.Monitor.Name}-{Date:yyyyMMdd}-{lead[0]}-{lead[1]}{suffix}".ToLowerInvariant();
    }

    private Alert WithFigures(Alert alert, Evidence evidence)
    {
        var events = At(detector.Events, alert, detector.Step);
        var judged = At(detector.History, alert, detector.Step);
        var hasArticles = detector.History.Basis != Basis.Events;
        var amount = judged.Sum(pair => pair.Observed);
        var distinct = hasArticles && amount > 0 ? evidence.Reports / amount : 1;
        var axis = Window.Axis(Math.Max(0, detector.Step - Tuning.Lookback), detector.Step);
        return alert with
        {
            Score = Round(judged.Sum(pair => pair.Score)),
            Observed = (long)events.Sum(pair => pair.Observed),
            Expected = Round(events.Sum(pair => pair.Expected)),
            Grounds = new(
                Round(distinct * amount),
                Round(distinct * judged.Sum(pair => pair.Expected)),
                Round(threshold),
                hasArticles ? evidence.Articles : null,
                hasArticles && evidence.Sites > 0 ? evidence.Sites : null),
            Actions = Codes(detector.Events.Actions),
            PairCounts = [.. alert.Pairs.Select((actors, i) => new PairCounts(
                actors[0], actors[1], (long)events[i].Observed, Round(events[i].Expected), Round(judged[i].Score)))],
            Series = [.. axis.Select(point => point.Index is { } step ? Totals(alert, step) : new(point.Step))],
        };
    }

    private StepCounts Totals(Alert alert, int step)
    {
        var pairs = At(detector.Events, alert, step);
        double? expected = step < StepsToExpect ? null : Round(pairs.Sum(pair => pair.Expected));
        return new(Window.Steps[step].Step, (long)pairs.Sum(pair => pair.Observed), expected);
    }

    /// <summary>The pair, with the actor that did more first.</summary>
    private Actor[] Directed(Pair pair) =>
        detector.MixOf(pair).ForwardShare >= 0.5 ? [pair.First, pair.Second] : [pair.Second, pair.First];
}
