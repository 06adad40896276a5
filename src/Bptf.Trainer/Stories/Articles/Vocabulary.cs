using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>Weighs the stems of a step's headlines by how rare they were in the days before it.</summary>
internal sealed class Vocabulary(Window window, int step)
{
    private const int BackgroundDays = 7;

    private readonly List<DayReports> _background =
        [.. window.Steps.Take(step).SelectMany(earlier => earlier.Reports).TakeLast(BackgroundDays)];

    public double Rarity(string stem)
    {
        var headlines = 0;
        var having = 0;
        foreach (var day in _background)
        {
            headlines += day.ArticleCount;
            having += day.StemCounts.GetValueOrDefault(stem);
        }

        return Math.Log((headlines + 2.0) / (having + 1));
    }
}
