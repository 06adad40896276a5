using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>Weighs the words of a step's headlines by how rare they were in the days before it.</summary>
internal sealed class Vocabulary(Window window, int step)
{
    private const int BackgroundDays = 7;

    private readonly List<DayReports> _background =
        [.. window.Steps.Take(step).SelectMany(earlier => earlier.Reports).TakeLast(BackgroundDays)];

    /// <summary>
    /// For each word of some articles: its share of their weight, times its inverse frequency in the feed.
    /// </summary>
    public Dictionary<string, double> Profile(IEnumerable<(NewsArticle Article, double Weight)> articles)
    {
        var weights = new Dictionary<string, double>();
        var total = 0.0;
        foreach (var (source, weight) in articles)
        {
            total += weight;
            foreach (var word in source.Words)
            {
                weights[word] = weights.GetValueOrDefault(word) + weight;
            }
        }

        return weights.ToDictionary(word => word.Key, word => word.Value / total * Rarity(word.Key));
    }

    public double Rarity(string word)
    {
        var headlines = 0;
        var having = 0;
        foreach (var day in _background)
        {
            headlines += day.Sources.Count;
            having += day.WordCounts.GetValueOrDefault(word);
        }

        return Math.Log((headlines + 2.0) / (having + 1));
    }
}
