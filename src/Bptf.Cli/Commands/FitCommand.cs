using System.CommandLine;
using Bptf.Cli.Output;
using Bptf.Model;
using Bptf.Shared.Alerts;
using Bptf.Trainer.Fitting.SingleFiles;

namespace Bptf.Cli.Commands;

internal sealed class FitCommand() : FileFitCommand(
    "fit",
    "Fit one tensor from a file, and rank its components by Gini.",
    "bptf fit weekly.csv --components 50 --out factors",
    Restarts, Out)
{
    private static readonly Option<int?> Restarts =
        Flags.Number("--restarts", "How many random starts to try. The best ELBO is kept. [default: 1]", 1);

    private static readonly Option<string> Out =
        Flags.Text("--out", "DIR", "Write the factors here, as CSV and Parquet.");

    protected override async Task RunAsync(Invocation run, FileFit fileFit, FitOptions options)
    {
        options = options with { Restarts = run.Get(Restarts) ?? 1 };
        var report = await Terminal.WithProgressAsync(
            "Fitting", progress => fileFit.FitAsync(options, run.Get(Out), progress, run.Cancellation));
        if (run.Json)
        {
            await Terminal.WriteJsonAsync(report);
            return;
        }

        Terminal.Line(
            $"Fitted {string.Join(" x ", report.Dimensions)} with {report.Cells:N0} non-zero cells: " +
            $"{report.Iterations} iterations{(report.Converged ? "" : " without converging")} " +
            $"of {1000 * report.SecondsPerIteration:0.0} ms, ELBO {report.Elbo:N0}.\n");
        if (report.Components is IReadOnlyList<ComponentSummary> named)
        {
            ComponentTable.Print(named);
        }
        else
        {
            ComponentTable.Print([.. report.Components.Cast<IndexedComponent>()], report.Modes);
        }

        if (run.Get(Out) is { } folder)
        {
            Terminal.Line($"The factors are in {folder}.");
        }
    }
}
