using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Stories.Episodes;

/// <summary>Events of one direction and action that are allotted to a component.</summary>
internal readonly record struct AllottedCell(Actor Sender, Actor Receiver, int Action, double Events)
{
    public Pair Pair => new(Sender, Receiver);

    public static AllottedCell Of(CountCell cell, double share = 1) =>
        new(cell.Key.Sender, cell.Key.Receiver, cell.Key.Action, share * cell.Count);
}

/// <summary>A component that is new in one step: its events, its articles, and who takes part.</summary>
internal sealed class Episode
{
    private const int MostActors = 16;

    private readonly Dictionary<Actor, double> _presence = [];
    private readonly double _leastPresence;

    private Episode(Dictionary<NewsArticle, double> articles, List<AllottedCell> cells)
    {
        (Articles, Cells) = (articles, cells);
        var parts = IsOfArticles
            ? articles.Select(article => (article.Key.Actors, article.Value))
            : cells.Select(cell => ((Actor[])[cell.Sender, cell.Receiver], cell.Events));
        Size = IsOfArticles ? articles.Values.Sum() : cells.Sum(cell => cell.Events);
        foreach (var (actors, amount) in parts)
        {
            foreach (var actor in actors)
            {
                _presence[actor] = _presence.GetValueOrDefault(actor) + (amount / Size);
            }
        }

        // Where one state deals with many, each of those has only a small share.
        var second = _presence.Values.OrderDescending().ElementAtOrDefault(1);
        var least = IsOfArticles ? Tuning.CastShareOfArticles : Tuning.CastShareOfEvents;
        _leastPresence = Math.Min(least, Tuning.CastShareOfSecond * second);
        ByPair = cells.AggregateBy(cell => cell.Pair, 0.0, (sum, cell) => sum + cell.Events).ToDictionary();
    }

    /// <summary>The log-likelihood that it adds to what was expected.</summary>
    public double Gain { get; init; }

    /// <summary>Its articles or, where it was inferred from counts, its events.</summary>
    public double Size { get; }

    /// <summary>Each with the share of it that is allotted. Empty where it was inferred from counts.</summary>
    public Dictionary<NewsArticle, double> Articles { get; }

    public bool IsOfArticles => Articles.Count > 0;

    /// <summary>In one that is of articles, each direction and action counts once in an article.</summary>
    public List<AllottedCell> Cells { get; }

    /// <summary>The events of its cells, summed by pair.</summary>
    public Dictionary<Pair, double> ByPair { get; }

    public static Episode OfArticles(Dictionary<NewsArticle, double> articles, double gain = 0)
    {
        var cells = from article in articles
                    from report in article.Key.Reports
                    from cell in report.Cells
                    select new AllottedCell(cell.Sender, cell.Receiver, cell.Action, article.Value);
        return new(articles, [.. cells]) { Gain = gain };
    }

    public static Episode OfCells(IEnumerable<AllottedCell> cells, double gain = 0) =>
        new([], [.. cells]) { Gain = gain };

    /// <summary>Those who really take part, the largest first.</summary>
    /// <param name="certain">Actors to list however small their part.</param>
    public List<AlertActor> Cast(params IReadOnlyList<Actor> certain)
    {
        return
        [
            .. _presence
                .Where(actor => TakesPart(actor.Key) || certain.Contains(actor.Key))
                .Select(actor => new AlertActor(actor.Key, actor.Key.Name, Math.Round(actor.Value, 3)))
                .OrderByDescending(actor => actor.Weight).ThenBy(actor => actor.Code.Packed)
                .Take(MostActors),
        ];
    }

    /// <summary>Whether both of a pair really take part.</summary>
    public bool Features(Pair pair) => TakesPart(pair.First) && TakesPart(pair.Second);

    /// <summary>The share of its articles of which something holds.</summary>
    public double ShareOf(Func<NewsArticle, bool> holds) =>
        Articles.Sum(article => holds(article.Key) ? article.Value : 0) / Size;

    /// <summary>
    /// A region is often only the scene, so it must be in half of it. One article can name any country in passing.
    /// </summary>
    private bool TakesPart(Actor actor) =>
        _presence.GetValueOrDefault(actor) is var share
        && share >= (actor.IsRegion ? 0.5 : _leastPresence)
        && share * Size > 1.01;
}
