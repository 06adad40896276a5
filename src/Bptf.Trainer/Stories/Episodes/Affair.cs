using Bptf.Shared.Alerts;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Episodes;

/// <summary>An episode that is an affair between states, and so may be a pattern.</summary>
/// <param name="Pairs">Those between its cast. The one that it is most about comes first.</param>
/// <param name="Score">How much it deserves one of the step's few places.</param>
internal sealed record Affair(Episode Episode, List<AlertActor> Cast, List<Pair> Pairs, double Score)
{
    private const int MostPairs = 10;

    /// <summary>Null for an episode that is too small, or of no two states, or of private life.</summary>
    /// <param name="dispersion">That of the feed's counts of all actions.</param>
    public static Affair? Of(Episode episode, double dispersion)
    {
        var cast = episode.Cast();
        var weights = cast.ToDictionary(actor => actor.Code, actor => actor.Weight);
        double Weight(Pair pair) => weights.GetValueOrDefault(pair.First) * weights.GetValueOrDefault(pair.Second);
        var pairs = episode.ByPair.Where(pair => Weight(pair.Key) > 0)
            .OrderByDescending(pair => Math.Round(pair.Value * Math.Pow(Weight(pair.Key), 2), 6))
            .ThenBy(pair => pair.Key.GetHashCode())
            .Select(pair => pair.Key).Take(MostPairs).ToList();
        if (pairs.Count == 0 || episode.Size < Tuning.LeastPatternSize)
        {
            return null;
        }

        // Near copies of one headline gain much for their number, so a story's size counts too.
        var score = episode.IsOfArticles
            ? episode.Gain * Math.Sqrt(episode.Size) * StateShare(episode, cast)
            : episode.Gain / dispersion;
        var isMultilateral = cast.Count(actor => !actor.Code.IsRegion) > 2;
        return score < 1 ? null : new(episode, cast, pairs, isMultilateral ? score : Tuning.BilateralWeight * score);
    }

    /// <summary>
    /// How far its articles are about states: the shares that have a government among their actors, name two countries,
    /// and are not of private life. One that merely collects a kind of news has no second actor in most of them.
    /// </summary>
    private static double StateShare(Episode episode, List<AlertActor> cast)
    {
        var official = episode.ShareOf(article => article.Reports.Any(report => report.HasStateActor != false));
        var naming = episode.ShareOf(article => article.Named.Length >= 2);
        var publicLife = episode.ShareOf(article => !article.IsOfPrivateLife);
        return publicLife < Tuning.LeastPublicShare ? 0 : official * naming * publicLife * cast[1].Weight;
    }
}
