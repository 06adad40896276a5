using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Episodes;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>
/// Fills in alerts with the figures and words of one step, and enters their transitions in the ledger.
/// </summary>
/// <param name="isLate">Whether a later step was examined before this one had its data.</param>
internal sealed class AlertWriter(Detector detector, double threshold, AlertLedger ledger, bool isLate)
{
    /// <summary>With less history behind it, an expectation can dwarf the data.</summary>
    private const int StepsToExpect = 5;

    public DateOnly Date => Step.Step;

    public bool IsStillFilling => Window.IsStillFilling(detector.Step);

    private Window Window => detector.History.Window;

    private StepData Step => Window.Steps[detector.Step];

    public static IReadOnlyList<string> Codes(ActionSet actions) => [.. actions.ToList().Select(Actions.Code)];

    /// <summary>Only a later step, and a whole one, can show that an episode is over.</summary>
    public bool MayResolve(Alert alert) => !IsStillFilling && Date > alert.Step;

    /// <param name="onset">The step in which a new episode began.</param>
    public Alert Fire(Surge surge, Severity severity, int onset)
    {
        var pairs = surge.Pairs.Select(pair => pair.Pair).ToList();
        var episode = detector.Episodes.Of(surge, detector.WithModel);
        var evidence = Evidence.Of(Step, pairs, detector.History.Actions, detector.Vocabulary);
        var directed = pairs.ConvertAll(pair => Directed(pair, detector.MixOf(pair).ForwardShare));
        var alert = Begin(surge.Continues, severity, onset, directed, evidence) with
        {
            Actors = episode.Cast(pairs[0].First, pairs[0].Second),
        };
        alert = WithGrounds(WithCounts(alert, detector.Events), evidence) with { Score = Round(surge.Score) };
        var title = Wording.Warning(alert, detector.History.Basis, ReportedActions.Of(detector, pairs[0]));
        return Enter(alert with { Title = title }, surge.Continues, episode, detector.Events);
    }

    public Alert Fire(Affair affair, Alert? before)
    {
        var episode = affair.Episode;
        var evidence = episode.IsOfArticles
            ? new Evidence(Telling(affair), detector.Vocabulary)
            : Evidence.Of(Step, affair.Pairs, ActionSet.All, detector.Vocabulary);
        var directed = affair.Pairs.ConvertAll(pair => Directed(
            pair,
            episode.Cells.Where(cell => cell.Pair == pair && cell.Sender == pair.First).Sum(cell => cell.Events)
                / episode.ByPair[pair]));
        var alert = WithCounts(Begin(before, Severity.Info, detector.Step, directed, evidence), detector.AllEvents);
        alert = alert with
        {
            Actors = affair.Cast,
            Score = Round(affair.Score),
            Grounds = episode.IsOfArticles
                ? new(Round(episode.Size), Expected: 0, Threshold: 0, evidence.Articles, evidence.Sites)
                : new(alert.Observed, alert.Expected, Threshold: 0, Articles: null, Sites: null),
        };
        return Enter(alert with { Title = Wording.Pattern(alert, episode) }, before, episode, detector.AllEvents);
    }

    /// <summary>
    /// Ends an alert that no longer stands out. It keeps the headline, sources and component of its firing.
    /// </summary>
    public void Resolve(Alert firing)
    {
        var alert = firing with { Status = AlertStatus.Resolved, Step = Date };
        if (alert.Kind == AlertKind.Pattern)
        {
            ledger.Resolve(WithCounts(alert, detector.AllEvents) with { Title = Wording.PatternEnded(firing) });
            return;
        }

        var pairs = firing.Pairs.Select(Pair.Of).ToList();
        var evidence = Evidence.Of(Step, pairs, detector.History.Actions, detector.Vocabulary);
        alert = WithGrounds(WithCounts(alert, detector.Events), evidence);
        var (title, reason) = Wording.Resolved(alert, detector.History.Basis, LastingLevel.Since(alert, detector));
        ledger.Resolve(alert with { Title = title, Reason = reason });
    }

    public void Withdraw(Alert firing, string reason) => ledger.Resolve(Reasons.Withdraw(firing, reason));

    private static double Round(double value) => Math.Round(value, 3);

    private static List<PairStep> At(PairHistory history, Alert alert, int step) =>
        [.. alert.Pairs.Select(pair => history.At(Pair.Of(pair), step))];

    /// <summary>The pair, with the actor that did more first.</summary>
    private static Actor[] Directed(Pair pair, double forwardShare) =>
        forwardShare >= 0.5 ? [pair.First, pair.Second] : [pair.Second, pair.First];

    /// <summary>An affair's articles, in which those that name more of its cast count for more.</summary>
    private static Dictionary<NewsArticle, double> Telling(Affair affair) => affair.Episode.Articles.ToDictionary(
        article => article.Key,
        article => article.Value * (1 + affair.Cast.Where(actor => article.Key.Names(actor.Code)).Sum(a => a.Weight)));

    private Alert Begin(Alert? before, Severity severity, int onset, List<Actor[]> pairs, Evidence evidence)
    {
        var suffix = severity == Severity.Info ? "-info" : "";
        var id = $"{Window.Monitor.Name}-{Date:yyyyMMdd}-{pairs[0][0]}-{pairs[0][1]}{suffix}".ToLowerInvariant();
        return new()
        {
            Id = before?.Id ?? ledger.TakeId(id),
            Kind = severity == Severity.Info ? AlertKind.Pattern : AlertKind.Surge,
            Status = AlertStatus.Firing,
            Severity = before?.Severity > severity ? before.Severity : severity,
            Monitor = Window.Monitor.Name,
            Feed = Window.Monitor.Feed,
            StepSize = Window.Monitor.Calendar.Size,
            Step = Date,
            Since = before?.Since ?? Window.Steps[onset].Step,
            Late = before?.Late ?? isLate,
            Title = "",
            Headline = evidence.Headline,
            Keywords = evidence.Keywords,
            Evidence = evidence.Urls,
            Pairs = pairs,
        };
    }

    private Alert Enter(Alert alert, Alert? before, Episode episode, PairHistory events)
    {
        if (detector.WithModel)
        {
            var onset = Math.Min(Window.IndexFrom(alert.Since), detector.Step);
            var history = new EpisodeHistory(episode, events, [.. alert.Pairs.Select(Pair.Of)], onset, detector.Step);
            var component = history.Summarise(ledger.ComponentIdFor(before)) with
            {
                Alert = alert.Id,
                Headline = alert.Headline,
                Keywords = alert.Keywords,
                Evidence = alert.Evidence,
            };
            alert = alert with { Component = component, Gini = component.Gini };
        }

        return ledger.Fire(alert with { SearchPhrase = Wording.SearchPhrase(alert) }, before);
    }

    private Alert WithCounts(Alert alert, PairHistory events)
    {
        var counts = At(events, alert, detector.Step);
        var judged = alert.Kind == AlertKind.Surge ? At(detector.History, alert, detector.Step) : counts;
        var axis = Window.Axis(Math.Max(0, detector.Step - Tuning.Lookback), detector.Step);
        return alert with
        {
            Score = Round(judged.Sum(pair => pair.Score)),
            Observed = (long)counts.Sum(pair => pair.Observed),
            Expected = Round(counts.Sum(pair => pair.Expected)),
            Actions = Codes(events.Actions),
            PairCounts = [.. alert.Pairs.Select((actors, i) => new PairCounts(
                actors[0], actors[1], (long)counts[i].Observed, Round(counts[i].Expected), Round(judged[i].Score)))],
            Series = [.. axis.Select(point => point.Index is { } step ? Totals(step) : new(point.Step))],
        };

        StepCounts Totals(int step)
        {
            var pairs = At(events, alert, step);
            double? expected = step < StepsToExpect ? null : Round(pairs.Sum(pair => pair.Expected));
            return new(Window.Steps[step].Step, (long)pairs.Sum(pair => pair.Observed), expected);
        }
    }

    private Alert WithGrounds(Alert alert, Evidence evidence)
    {
        var judged = At(detector.History, alert, detector.Step);
        var hasArticles = detector.History.Basis != Basis.Events;
        var amount = judged.Sum(pair => pair.Observed);
        var distinct = hasArticles && amount > 0 ? evidence.Reports / amount : 1;
        return alert with
        {
            Grounds = new(
                Round(distinct * amount),
                Round(distinct * judged.Sum(pair => pair.Expected)),
                Round(threshold),
                hasArticles ? evidence.Articles : null,
                hasArticles && evidence.Sites > 0 ? evidence.Sites : null),
        };
    }
}
