using Bptf.Cli.Output;
using Spectre.Console;

namespace Bptf.Tests.Cli;

public sealed class TerminalFilterTests
{
    [Fact]
    public void A_table_is_filtered_however_its_cells_were_made()
    {
        using var screen = new StringWriter();
        var console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(screen),
            Ansi = AnsiSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        console.Pipeline.Attach(new TerminalFilter());

        console.Write(new Table().AddColumn("The headline").AddRow(new Text("a\u202Eb\u0007c")));

        Assert.Contains("a\uFFFDb\uFFFDc", screen.ToString(), StringComparison.Ordinal);
    }
}
