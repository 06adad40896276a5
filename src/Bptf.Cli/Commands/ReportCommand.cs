using System.CommandLine;
using Bptf.Cli.Output;
using Bptf.Web;

namespace Bptf.Cli.Commands;

internal sealed class ReportCommand() : BptfCommand(
    "report",
    "Write the alerts and components as one HTML file, to mail or print.",
    "bptf report --out report.html",
    Out, Flags.Monitor, Flags.Step, Flags.Feed, Flags.Data, Flags.Config, Flags.Json)
{
    private static readonly Option<string> Out =
        new("--out") { HelpName = "FILE", Description = "The file to write.", Required = true };

    protected override async Task<int> RunAsync(Invocation run)
    {
        var store = run.OpenStore();
        var page = await StaticReport.RenderAsync(store, run.ChooseStates(store), TimeProvider.System.GetUtcNow());
        var path = Path.GetFullPath(run.Get(Out) is [_, ..] file ? file : ".");
        await File.WriteAllTextAsync(path, page, run.Cancellation);
        if (run.Json)
        {
            await Terminal.WriteJsonAsync(new { Out = path });
        }
        else
        {
            Terminal.Line($"Wrote {path}.");
        }

        return ExitCode.Done;
    }
}
