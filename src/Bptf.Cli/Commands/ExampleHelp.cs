using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Bptf.Cli.Commands;

/// <summary>Ends each <c>--help</c> with an example.</summary>
internal sealed class ExampleHelp(HelpAction standard) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new ExampleHelp((HelpAction)help.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var exitCode = standard.Invoke(parseResult);
        var example = (parseResult.CommandResult.Command as BptfCommand)?.Example ?? "bptf demo";
        parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
        return exitCode;
    }
}
