using System.Runtime.InteropServices;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Episodes;

/// <summary>
/// The episodes of one step, from which its patterns and its warnings' actors both come. They are inferred when first
/// asked for.
/// </summary>
/// <param name="surging">The pairs that may raise a warning. Each is offered a component.</param>
internal sealed class StepEpisodes(Histories histories, Basis basis, int step, Func<IEnumerable<SurgingPair>> surging)
{
    private const int MostSurging = 8;

    private readonly Dictionary<Pair, List<double>> _shares = [];

    public List<Episode> All => field ??= HasHeadlines
        ? ArticleEpisodes.Infer(histories.Window, step, surging().Take(MostSurging).Select(pair => pair.Pair))
        : histories.EpisodesOfCounts(step);

    private bool HasHeadlines => basis == Basis.Headlines;

    /// <summary>The episode that explains most of a pair's surge, or null where none explains much of it.</summary>
    public Episode? MainOf(SurgingPair pair)
    {
        var shares = SharesOf(pair);
        var most = shares.DefaultIfEmpty().Max();
        return most >= Tuning.SameEpisode ? All[shares.IndexOf(most)] : null;
    }

    /// <summary>Whether the same episodes explain two pairs' surges. A large story often takes several.</summary>
    public bool ExplainAlike(SurgingPair one, SurgingPair other) =>
        SharesOf(one).Zip(SharesOf(other), Math.Min).Sum() >= Tuning.SameEpisode;

    /// <summary>
    /// A surge as one episode: its pairs' own reports, and all else that its lead's main episode is allotted.
    /// </summary>
    /// <param name="withModel">False for the baseline, which has only the pairs.</param>
    public Episode Of(Surge surge, bool withModel)
    {
        var main = withModel ? MainOf(surge.Lead) : null;
        if (HasHeadlines)
        {
            var articles = surge.Pairs.SelectMany(pair => pair.Articles).Concat(main?.Articles ?? []);
            return Episode.OfArticles(
                articles.AggregateBy(one => one.Key, 0.0, (most, one) => Math.Max(most, one.Value)).ToDictionary());
        }

        var own = surge.Pairs.Select(pair => pair.Pair).ToHashSet();
        var others = main?.Cells.Where(cell => !own.Contains(cell.Pair)) ?? [];
        return Episode.OfCells(surge.Pairs.SelectMany(CellsOf).Concat(others));
    }

    private IEnumerable<AllottedCell> CellsOf(SurgingPair pair) =>
        histories.Window.Steps[step].Between(pair.Pair, pair.Actions).Select(cell => AllottedCell.Of(cell));

    /// <summary>
    /// For each episode that the pair takes part in, the share of its reports that the episode is allotted.
    /// </summary>
    private List<double> SharesOf(SurgingPair pair) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_shares, pair.Pair, out _)
            ??= All.ConvertAll(one => ShareOf(one, pair));

    private double ShareOf(Episode episode, SurgingPair pair)
    {
        if (!episode.ByPair.ContainsKey(pair.Pair) || !episode.Features(pair.Pair))
        {
            return 0;
        }

        return HasHeadlines
            ? pair.Articles.Sum(one => one.Value * episode.Articles.GetValueOrDefault(one.Key)) / pair.Observed
            : episode.Cells.Where(cell => cell.Pair == pair.Pair && pair.Actions.Contains(cell.Action))
                .Sum(cell => cell.Events) / CellsOf(pair).Sum(cell => cell.Events);
    }
}
