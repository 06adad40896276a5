using System.CommandLine;
using System.Globalization;
using Bptf.Cli.Output;
using Bptf.Model;
using Bptf.Reading.Tensors;
using Bptf.Shared.Errors;
using Bptf.Trainer.Fitting.SingleFiles;

namespace Bptf.Cli.Commands;

/// <summary>What the commands that work on one file's tensor share: the file, and how to fit it.</summary>
internal abstract class FileFitCommand(string name, string description, string example, params Symbol[] more)
    : BptfCommand(
        name,
        description,
        example,
        [
            Input, Components, Alpha, Seed, Iterations, Tolerance, Threads, .. more,
            Modes, TableFlags.Columns, TableFlags.Codes, TableFlags.DateOrder, Flags.Json,
        ])
{
    private static readonly Argument<string> Input =
        new("FILE") { Description = "A table, an export, or a tensor as .tns or .npz." };

    private static readonly Option<string> Modes =
        Flags.Text("--modes", "A,B,C", "Take these columns as the tensor's modes. The last is time.");

    private static readonly Option<int?> Components =
        Flags.Number("--components", "The number of components, K. [default: 50]", 1, Limits.MaxComponents);

    private static readonly Option<double?> Alpha = Real("--alpha", "The prior's shape. [default: 0.1]", 1e-6, 1e6);
    private static readonly Option<int?> Seed = Flags.Number("--seed", "Seeds the random start. [default: 0]", 0);
    private static readonly Option<int?> Iterations =
        Flags.Number("--iterations", "The most to run. [default: 200]", 1);

    private static readonly Option<double?> Tolerance =
        Real(
            "--tolerance",
            "The ELBO's relative change at which to stop; 0 runs every iteration. [default: 1e-4]",
            0,
            1);

    private static readonly Option<int?> Threads =
        Flags.Number("--threads", "The most to use. [default: all]", 1, 1024);

    protected abstract Task RunAsync(Invocation run, FileFit fileFit, FitOptions options);

    protected sealed override async Task<int> RunAsync(Invocation run)
    {
        var usual = new FitOptions();
        var options = new FitOptions
        {
            Components = run.Get(Components) ?? usual.Components,
            Alpha = run.Get(Alpha) ?? usual.Alpha,
            Seed = run.Get(Seed) ?? usual.Seed,
            MaxIterations = run.Get(Iterations) ?? usual.MaxIterations,
            Tolerance = run.Get(Tolerance) ?? usual.Tolerance,
            Threads = run.Get(Threads) ?? usual.Threads,
        };
        var path = run.Get(Input);
        FitMemory? memory = null;
        try
        {
            var (fileFit, isWhole) = Read(run, path);
            memory = fileFit.MemoryFor(options);
            memory.Require();
            await RunAsync(run, fileFit, options);
            return isWhole ? ExitCode.Done : ExitCode.Failed;
        }
        catch (Exception error) when (error.GetBaseException() is OutOfMemoryException)
        {
            throw memory?.Shortage() ?? FitMemory.ShortageInReading(path);
        }
    }

    private static (FileFit FileFit, bool IsWhole) Read(Invocation run, string path)
    {
        var file = TensorFile.Read(
            path, TableFlags.OptionsOf(run), run.Get(TableFlags.DateOrder), ModesOf(run), run.Cancellation);
        file.Notices.ToList().ForEach(notice => Terminal.Note($"note: {notice}"));
        file.Problems.ToList().ForEach(Terminal.Error);
        if (file.Rejected > 0)
        {
            Terminal.Error($"{path}: rows that are rejected, and left out: {file.Rejected:N0}");
        }

        var fileFit = file switch
        {
            { Indexed: { } tensor } => FileFit.OfIndices(path, tensor.Dimensions, tensor.Coordinates, tensor.Counts),
            { Labelled: { } tensor } =>
                FileFit.OfLabels(path, tensor.Modes, tensor.Labels, tensor.Coordinates, tensor.Counts, tensor.IsDyadic),
            _ => FileFit.OfCounts(path, file.Events!),
        };
        return (fileFit, file.Rejected == 0);
    }

    private static string[]? ModesOf(Invocation run)
    {
        var modes = run.Get(Modes)?.Split(',', StringSplitOptions.TrimEntries);
        return modes is null || (modes.Length >= 2 && modes.Length <= Limits.MaxOrder && !modes.Contains(""))
            ? modes
            : throw new UsageException($"--modes must name 2 to {Limits.MaxOrder} columns, with commas between them.");
    }

    private static Option<double?> Real(string name, string description, double least, double most) =>
        Flags.Parsed<double>(
        name,
        "X",
        description,
        $"a number from {least} to {most}",
        text => double.TryParse(text, NumberStyles.Float, null, out var x) && x >= least && x <= most ? x : null);
}
