using Bptf.Shared.Alerts;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Stories.Episodes;

/// <summary>How alike two stories are, going by what alerts keep of them.</summary>
internal static class StorySimilarity
{
    /// <summary>The cosine of their actors' weights.</summary>
    public static double OfActors(IReadOnlyList<AlertActor> one, IReadOnlyList<AlertActor> other)
    {
        var product = one.Join(other, a => a.Code, b => b.Code, (a, b) => a.Weight * b.Weight).Sum();
        return product == 0 ? 0 : product / (Length(one) * Length(other));

        static double Length(IReadOnlyList<AlertActor> actors) => Math.Sqrt(actors.Sum(a => a.Weight * a.Weight));
    }

    /// <summary>The mean share of an episode's headlines that one of some keywords stands in.</summary>
    public static double OfWords(Episode episode, IReadOnlyList<string> keywords)
    {
        var stems = keywords.Select(Word.StemOf).ToHashSet();
        return episode.Articles.Sum(article => article.Value * article.Key.Words.Count(w => stems.Contains(w.Stem)))
            / (episode.Size * stems.Count);
    }
}
