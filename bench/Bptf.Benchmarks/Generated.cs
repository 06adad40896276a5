using Bptf.Ingestor.Synthetic;
using Bptf.Model;
using Bptf.Shared.Cameo;

namespace Bptf.Benchmarks;

internal static class Generated
{
    public static readonly DateOnly LastDay = new(2025, 9, 30);

    /// <summary>
    /// A sample of 249 x 249 x 20 from the model, with 1.5 million cells in each 216 steps, as the paper's has.
    /// </summary>
    public static CountTensor Tensor(int steps)
    {
        const int Components = 50;
        const double EventsPerStep = 9_700;
        GammaFactors Prior(int rows, double shape, double sum) => new(
            Components,
            [.. Enumerable.Repeat(shape, rows * Components)],
            [.. Enumerable.Repeat(shape * rows / sum, rows * Components)],
            1);

        GammaFactors[] modes =
            [Prior(249, 0.03, 1), Prior(249, 0.03, 1), Prior(20, 0.2, 1), Prior(
                steps, 1, steps * EventsPerStep / Components)];
        return new BptfModel(0.1, modes).Draw().Sample();
    }

    public static void WriteFrostt(CountTensor tensor, string path) => File.WriteAllLines(
        path,
        Enumerable.Range(0, tensor.NonZeroCount)
            .Select(i =>
                $"{string.Join(' ', tensor.Coordinates(i).ToArray().Select(index => index + 1))} {tensor.Counts[i]}"));

    /// <summary>
    /// A day's events without going through a file: one for each story. Days share their sources, so that what a
    /// benchmark holds does not slow the collector down for the code that it times.
    /// </summary>
    public static CameoEvent[] Events(SyntheticWorld world, DateOnly day) =>
    [
        .. world.StoriesOn(day).Select((story, i) => new CameoEvent(
            (day.DayNumber * 1_000_000L) + i, day, story.Sender,
            story.Receiver, CameoCode.OfAction(story.Action), story.Events,
            Url: string.Intern($"https://example.org/synthetic/an-article-about/{story.Topic}-{i}"))),
    ];

    public static (int Files, double Megabytes) SizeOf(string folder) =>
        new DirectoryInfo(folder).GetFiles("*", SearchOption.AllDirectories) is var files
            ? (files.Length, files.Sum(file => file.Length) / 1e6)
            : default;
}
