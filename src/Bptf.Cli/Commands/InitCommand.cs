using System.CommandLine;
using Bptf.Cli.Configuration;
using Bptf.Cli.Output;
using Bptf.Shared.Errors;

namespace Bptf.Cli.Commands;

internal sealed class InitCommand() : BptfCommand(
    "init", "Write a commented settings file to start from.", "bptf init --config bptf.json", Target)
{
    private static readonly Option<string> Target =
        Flags.Text("--config", "FILE", $"The file to write. [default: {SettingsLoader.DefaultFile}]");

    protected override async Task<int> RunAsync(Invocation run)
    {
        var path = run.Get(Target) is [_, ..] named ? named : SettingsLoader.DefaultFile;
        if (Path.Exists(path))
        {
            throw new BptfException($"{path} exists, and was left as it is. Name another file with --config.");
        }

        await using var template = typeof(InitCommand).Assembly.GetManifestResourceStream("starting-settings.json")!;
        await using var file = new FileStream(path, FileMode.CreateNew);
        await template.CopyToAsync(file, run.Cancellation);
        Terminal.Line($"Wrote {path}. Edit it, then start the service with `bptf run`.");
        return ExitCode.Done;
    }
}
