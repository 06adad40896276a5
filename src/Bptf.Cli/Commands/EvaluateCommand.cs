using Bptf.Cli.Output;
using Bptf.Model;
using Bptf.Trainer.Fitting.SingleFiles;

namespace Bptf.Cli.Commands;

internal sealed class EvaluateCommand() : FileFitCommand(
    "evaluate",
    "Run the paper's held-out experiment: BPTF against NTF-KL and NTF-LS.",
    "bptf evaluate weekly.csv")
{
    protected override async Task RunAsync(Invocation run, FileFit fileFit, FitOptions options)
    {
        var results = await Terminal.WithProgressAsync(
            "Evaluating", progress => Task.FromResult(fileFit.Evaluate(options, progress, run.Cancellation)));
        if (run.Json)
        {
            await Terminal.WriteJsonAsync(new { Results = results });
            return;
        }

        var table = Terminal.Table("Hidden", ">Density", ">VMR", "Model", ">MAE", ">MAE-NZ", ">HAM-Z");
        foreach (var r in results)
        {
            table.Row(
                r.Scenario, $"{r.Density:F4}", Short(r.Vmr), r.Model, Short(r.Mae), Short(r.MaeNz), $"{r.HamZ:F4}");
        }

        Terminal.Out.Write(table);
        Terminal.Line("Means of three splits; lower is better. VMR is the hidden cells' variance over their mean.");

        static string Short(double figure) => figure >= 1000 ? $"{figure:N0}" : $"{figure:G3}";
    }
}
