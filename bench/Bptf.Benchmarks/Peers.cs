using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Bptf.Reading;
using Bptf.Tests.Support;
using Bptf.Trainer.Fitting;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Benchmarks;

/// <summary>One iteration at K = 50 against ALTO's CP-APR and the authors' BPTF, on the same cells.</summary>
internal static partial class Peers
{
    private const int Rounds = 7;

    private const string AuthorsFit = """
        import sys, numpy, sparse, bptf
        cells = numpy.loadtxt(sys.argv[1], dtype=int).T
        data = sparse.COO(cells[:-1] - 1, cells[-1], shape=tuple(cells[:-1].max(axis=1)))
        bptf.BPTF(data.shape, 50).fit(data, max_iter=3, tol=0)
        """;

    public static Task RunAsync(string counts, string alto, string python)
    {
        using var folder = new TempFolder();
        List<StepData> steps =
            [.. FileCounts.Read(counts).Cells.GroupBy(c => c.Key.Date, (day, cells) => new StepData(day, [.. cells]))];
        Generated.WriteFrostt(new EventTensor(steps).Build(steps), folder["counts.tns"]);

        var authors = Processes.Measure(new(python, ["-c", AuthorsFit, folder["counts.tns"]]));
        var authorsIteration = AuthorsTime().Matches(authors.Output).Skip(1).Min(Number);
        Console.WriteLine(
            $"aschein/bptf: {authorsIteration:F2} s for its quickest iteration, {authors.PeakMegabytes:F0} MB");

        foreach (var threads in new[] { 1, Environment.ProcessorCount }.Distinct())
        {
            // The programs take turns, and the round with the median ratio is reported.
            var (theirs, ours) = Processes.Median(
                Rounds,
                () => (AltoIteration(alto, folder["counts.tns"], threads),
                    ThreadScaling.SecondsPerIteration(counts, threads)),
                round => round.Item1 / round.Item2);
            Console.WriteLine(
                $"Threads {threads}: bptf {1000 * ours:F1} ms, ALTO {1000 * theirs:F0} ms; " +
                $"{theirs / ours:F1} times faster than ALTO, and {authorsIteration / ours:F0} than the authors' code");
        }

        var whole =
            Processes.Median(3, () => Processes.Measure(Processes.Bptf("fit", counts, "--json")), fit => fit.Seconds);
        Console.WriteLine(
            $"The whole of bptf fit: {whole}, which is {whole.Seconds / authorsIteration:F2} of their one iteration");
        return Task.CompletedTask;
    }

    private static double AltoIteration(string alto, string tensor, int threads)
    {
        var start = new ProcessStartInfo(alto, ["-i", tensor, "-l", "APR", "-r", "50", "-m", "20", "-n", "1"]);
        (start.Environment["OMP_NUM_THREADS"], start.Environment["OPENBLAS_NUM_THREADS"]) = ($"{threads}", "1");
        var output = Processes.Measure(start).Output;
        return Number(AltoTime().Match(output)) / Number(AltoIterations().Match(output));
    }

    private static double Number(Match match) => double.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"Time: ([\d.]+)")]
    private static partial Regex AuthorsTime();

    [GeneratedRegex(@"main iteration time += ([\d.]+)")]
    private static partial Regex AltoTime();

    [GeneratedRegex(@"Total outer iterations = (\d+)")]
    private static partial Regex AltoIterations();
}
