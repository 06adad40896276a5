using Bptf.Tests.Support;

namespace Bptf.Benchmarks;

/// <summary>Fits a tensor of the paper's size, and one with ten times the steps.</summary>
internal static class TensorGrowth
{
    public static Task RunAsync()
    {
        using var folder = new TempFolder();
        var fits = ((int[])[216, 2160]).Select(steps =>
        {
            Generated.WriteFrostt(Generated.Tensor(steps), folder["a.tns"]);
            var fit = Processes.Measure(
                Processes.Bptf("fit", folder["a.tns"], "--iterations", "60", "--tolerance", "0", "--json"));
            Console.WriteLine(
                $"{fit["cells"]:N0} cells: {1000 * fit["secondsPerIteration"]:F1} ms an iteration; the process {fit}");
            return fit;
        }).ToList();

        double Ratio(Func<Measured, double> figure) => figure(fits[1]) / figure(fits[0]);
        Console.WriteLine(
            $"Cells x{Ratio(fit => fit["cells"]):F1}, " +
            $"time per iteration x{Ratio(fit => fit["secondsPerIteration"]):F1}, " +
            $"memory x{Ratio(fit => fit.PeakMegabytes):F1}");
        return Task.CompletedTask;
    }
}
