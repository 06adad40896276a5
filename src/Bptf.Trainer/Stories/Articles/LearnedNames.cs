using System.Runtime.InteropServices;
using Bptf.Shared.Cameo;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>
/// Learns from one day's articles which other words stand for a country, such as its leaders and its towns. Such a word
/// is in several headlines, and that country is in nearly all of those articles. A list of them would age.
/// </summary>
internal static class LearnedNames
{
    public static void AddTo(IReadOnlyList<NewsArticle> articles)
    {
        // A victim's name is in every report of a crime, and must not make it an affair of the country.
        var byWord = new Dictionary<Word, List<NewsArticle>>();
        foreach (var article in articles.Where(article => !article.IsOfPrivateLife))
        {
            foreach (var word in article.Words)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(byWord, word, out _) ??= []).Add(article);
            }
        }

        var counts = new Dictionary<Actor, int>();
        foreach (var (word, having) in byWord)
        {
            if (!word.IsName && NamedBy(having, counts) is { } actor)
            {
                having.ForEach(article => article.AddName(actor));
            }
        }
    }

    /// <param name="counts">Room to count in.</param>
    private static Actor? NamedBy(List<NewsArticle> having, Dictionary<Actor, int> counts)
    {
        // One article more is assumed to be of another country, so that a rare word names none.
        var needed = Tuning.LearnedNameShare * (having.Count + 1);
        if (having.Count < needed)
        {
            return null;
        }

        counts.Clear();
        foreach (var article in having)
        {
            foreach (var actor in article.Actors)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(counts, actor, out _)++;
            }
        }

        var (top, most) = counts.MaxBy(actor => actor.Value);
        return most >= needed && counts.Count(actor => actor.Value > Tuning.RivalNameShare * most) == 1 ? top : null;
    }
}
