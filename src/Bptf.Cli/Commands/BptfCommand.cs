using System.CommandLine;
using Bptf.Cli.Output;
using Bptf.Shared.Errors;

namespace Bptf.Cli.Commands;

/// <summary>What all commands share: an example, and errors that end in a message and an exit code.</summary>
internal abstract class BptfCommand : Command
{
    protected BptfCommand(string name, string description, string example, params Symbol[] symbols)
        : base(name, description)
    {
        Example = example;
        foreach (var argument in symbols.OfType<Argument>())
        {
            Add(argument);
        }

        foreach (var option in symbols.OfType<Option>())
        {
            Add(option);
        }

        SetAction(InvokeAsync);
    }

    public string Example { get; }

    /// <returns>The exit code.</returns>
    protected abstract Task<int> RunAsync(Invocation run);

    private async Task<int> InvokeAsync(ParseResult parsed, CancellationToken cancellation)
    {
        try
        {
            using var run = new Invocation(parsed, cancellation);
            return await RunAsync(run);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            Terminal.Error("Stopped before the work was done.");
            return ExitCode.Failed;
        }
        catch (Exception error) when (BptfException.IsExpected(error))
        {
            Terminal.Error(error.Message);
            return error is UsageException ? ExitCode.Usage : ExitCode.Failed;
        }
    }
}
