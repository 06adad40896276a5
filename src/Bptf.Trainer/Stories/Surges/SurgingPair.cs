using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>A pair that surges in a step, with what its articles say of it.</summary>
/// <param name="chance">That of noise giving so much.</param>
internal sealed class SurgingPair(PairStep counts, double chance, PairHistory history, int step)
{
    public Pair Pair => counts.Pair;

    public ActionSet Actions => history.Actions;

    public double Observed => counts.Observed;

    public double Chance => chance;

    public double Score { get; } = counts.Score;

    /// <summary>Each of its articles, with its weight. It has none where the step is judged by counts.</summary>
    public Dictionary<NewsArticle, double> Articles => field ??= history.Basis == Basis.Events
        ? []
        : history.Window.Steps[step].ReportsOf(Pair, history.Actions)
            .ToDictionary(report => report.Article, report => report.Weight(history.Actions, history.Basis));

    /// <summary>
    /// The share of its reports that are in another pair's articles, or whose headlines name that pair.
    /// </summary>
    public double ShareToldWith(SurgingPair other)
    {
        var shared = 0.0;
        foreach (var (article, weight) in Articles)
        {
            shared += other.Articles.ContainsKey(article) || article.NamesBoth(other.Pair) ? weight : 0;
        }

        return shared / Observed;
    }
}
