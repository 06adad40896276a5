using Bptf.Model.Numerics;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Stories;

/// <summary>Lists a model's standing components for people: each relation once, and named by its articles.</summary>
internal sealed class StandingRelations
{
    /// <summary>The cosine of two components' time factors from which they rise and fall together.</summary>
    private const double SameTime = 0.7;

    /// <summary>
    /// A component's articles are sought among the pairs of so many of its top senders and receivers.
    /// </summary>
    private const int ActorsSearched = 4;

    private readonly FittedModel _model;
    private readonly Window _window;
    private readonly double[] _volumes;
    private readonly HashSet<string> _headlines = [];

    private StandingRelations(FittedModel model, Window window) =>
        (_model, _window, _volumes) = (model, window, [.. window.Steps.Select(step => (double)step.Total)]);

    /// <param name="before">
    /// The last refit's. They keep their words where their peak's articles are no longer read.
    /// </param>
    /// <returns>In Gini order.</returns>
    public static List<ComponentSummary> Of(FittedModel model, Window window, IReadOnlyList<ComponentSummary> before)
    {
        var relations = new StandingRelations(model, window);
        var summaries = relations.Merged().Select(relation => relations.Summarise(relation, before));
        return [.. summaries.OrderByDescending(component => component.Gini)];
    }

    /// <summary>
    /// Without those that an alert's own component tells: of the same two states, and peaking in its episode.
    /// </summary>
    public static IEnumerable<ComponentSummary> Untold(
        IEnumerable<ComponentSummary> standing, IReadOnlyList<Alert> firing) =>
        standing.Where(component => !firing.Any(alert => alert.Component is not null
            && component.Peak >= alert.Since
            && Pair.Of(alert.Pairs[0]) == Principals(component)));

    /// <summary>The two actors that take part in most of a component's events.</summary>
    private static Pair Principals(ComponentSummary component) => Pair.Of(
    [
        .. component.Senders.Concat(component.Receivers)
            .AggregateBy(one => one.Code, 0.0, (sum, one) => sum + one.Weight)
            .OrderByDescending(one => one.Value).Select(one => Actor.Parse(one.Key)),
    ]);

    /// <summary>
    /// A relation often takes two components, one for each direction, or one for its talks and one for its fighting.
    /// Those of the same two states that rise and fall together are added up, under the largest one's id.
    /// </summary>
    private List<Relation> Merged()
    {
        var relations = new List<Relation>();
        var columns = Enumerable.Range(0, _model.Fit.Model.Components)
            .Select(k => new Relation([k], _model.Allotted(k)));
        foreach (var column in columns.Where(one => one.Events.Events >= 1).OrderByDescending(one => one.Events.Events))
        {
            var index = relations.FindIndex(other => AreOne(other.Events, column.Events));
            if (index < 0)
            {
                relations.Add(column);
                continue;
            }

            var (others, events) = relations[index];
            relations[index] = new([.. others, .. column.Columns], events.Plus(column.Events));
        }

        return relations;
    }

    private bool AreOne(AllottedEvents one, AllottedEvents other)
    {
        if (one.Principals != other.Principals)
        {
            return false;
        }

        var (x, y) = (one.TimeFactors(_volumes), other.TimeFactors(_volumes));
        return x.IndexOf(x.Max()) == y.IndexOf(y.Max())
            || Doubles.Dot(x, y) >= SameTime * Math.Sqrt(Doubles.Dot(x, x) * Doubles.Dot(y, y));
    }

    private ComponentSummary Summarise(Relation relation, IReadOnlyList<ComponentSummary> before)
    {
        var id = _model.Posterior.ComponentIds[relation.Columns[0]];
        var summary = relation.Events.Summarise(id, [.. _window.Axis(0, _window.Newest)], _volumes);
        var time = relation.Events.TimeFactors(_volumes);
        var read = Enumerable.Range(0, time.Length).Where(step => _window.Steps[step].Reports.Count > 0).ToList();
        if (read.Count == 0)
        {
            return summary;
        }

        var step = read.MaxBy(step => time[step]);
        var named = before.FirstOrDefault(old => (old.Id, old.Peak) == (summary.Id, summary.Peak));
        if (_window.Steps[step].Step != summary.Peak && named?.Headline is { } kept && _headlines.Add(kept))
        {
            return summary with { Headline = kept, Keywords = named.Keywords, Evidence = named.Evidence };
        }

        var evidence = new Evidence(ArticlesOf(relation, summary, step), new(_window, step));
        _headlines.Add(evidence.Headline ?? "");
        return summary with { Headline = evidence.Headline, Keywords = evidence.Keywords, Evidence = evidence.Urls };
    }

    /// <summary>
    /// A step's articles, each weighted by how far it is a report of events that the relation is allotted.
    /// </summary>
    private Dictionary<NewsArticle, double> ArticlesOf(Relation relation, ComponentSummary summary, int step)
    {
        var data = _window.Steps[step];
        var pairs = from sender in summary.Senders.Take(ActorsSearched)
                    from receiver in summary.Receivers.Take(ActorsSearched)
                    select new Pair(Actor.Parse(sender.Code), Actor.Parse(receiver.Code));
        var articles = new Dictionary<NewsArticle, double>();
        var shares = new double[_model.Fit.Model.Components];
        foreach (var report in pairs.Distinct().SelectMany(pair => data.ReportsOf(pair, ActionSet.All)))
        {
            var allotted = report.Cells.Average(cell =>
            {
                _model.Share(new(data.Step, cell.Sender, cell.Receiver, (byte)cell.Action), step, shares);
                return relation.Columns.Sum(column => shares[column]);
            });
            var weight = allotted * allotted * report.Weight(ActionSet.All, data.Basis);
            if (weight > articles.GetValueOrDefault(report.Article, 1e-4) && !IsTaken(report.Article))
            {
                articles[report.Article] = weight;
            }
        }

        return articles;
    }

    private bool IsTaken(NewsArticle article) => article.Headline is { } headline && _headlines.Contains(headline);

    /// <param name="Columns">The model's columns that it takes, the largest first.</param>
    private sealed record Relation(int[] Columns, AllottedEvents Events);
}
