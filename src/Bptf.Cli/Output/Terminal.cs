using System.Text.Json;
using Bptf.Shared;
using Bptf.Shared.Text;
using Spectre.Console;

namespace Bptf.Cli.Output;

/// <summary>Results go to standard output; progress and problems to standard error. Pipes get plain text.</summary>
internal static class Terminal
{
    public static IAnsiConsole Out => field ??= Create(Console.Out, Console.IsOutputRedirected);

    /// <summary>What parts the lines of a table's cell. Redirected output keeps a row on one line, for grep.</summary>
    public static string LineInCell => Console.IsOutputRedirected ? " " : "\n";

    private static IAnsiConsole Err => field ??= Create(Console.Error, Console.IsErrorRedirected);

    private static JsonSerializerOptions Indented => field ??= new(Json.Options) { WriteIndented = true };

    public static void Line(string text = "") => Console.Out.WriteLine(Printable(text));

    public static void Note(string text) => Console.Error.WriteLine(Printable(text));

    public static void Warning(string text) => Note($"warning: {text}");

    public static void Error(string text) => Note($"error: {text}");

    public static async Task WriteJsonAsync(object document)
    {
        await using var output = Console.OpenStandardOutput();
        await JsonSerializer.SerializeAsync(output, document, Console.IsOutputRedirected ? Json.Options : Indented);
        output.WriteByte((byte)'\n');
    }

    /// <summary>A table with these headers. One that starts with <c>&gt;</c> is aligned right.</summary>
    public static Table Table(params string[] headers)
    {
        var table = new Table().Border(Console.IsOutputRedirected ? TableBorder.None : TableBorder.Rounded)
            .BorderColor(Color.Grey);
        foreach (var header in headers)
        {
            var column = new TableColumn(new Text(header.TrimStart('>'), new(decoration: Decoration.Bold)));
            table.AddColumn(header.StartsWith('>') ? column.RightAligned().NoWrap() : column);
        }

        return table;
    }

    /// <summary>Adds a row whose cells are shown as they are, never read as markup.</summary>
    public static Table Row(this Table table, params string[] cells) =>
        table.AddRow(cells.Select(cell => new Text(Printable(cell))));

    /// <summary>
    /// Shows a bar while work runs, if a person is watching. The work reports the share done, from 0 to 1.
    /// </summary>
    public static Task<T> WithProgressAsync<T>(string description, Func<Action<double>, Task<T>> work) =>
        Console.IsErrorRedirected ? work(_ => { }) : ShowProgressAsync(description, work);

    /// <summary>Text from data, without the control characters that a terminal would obey.</summary>
    public static string Printable(string text) => ControlCharacters.Replace(text, keepLines: true);

    private static Task<T> ShowProgressAsync<T>(string description, Func<Action<double>, Task<T>> work) =>
        Err.Progress()
        .AutoClear(true)
        .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
        .StartAsync(context =>
        {
            var bar = context.AddTask(Markup.Escape(description), maxValue: 1);
            return work(share => bar.Value = share);
        });

    private static IAnsiConsole Create(TextWriter writer, bool piped)
    {
        var console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = piped ? AnsiSupport.No : AnsiSupport.Detect,
            ColorSystem = piped ? ColorSystemSupport.NoColors : ColorSystemSupport.Detect,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        console.Pipeline.Attach(new TerminalFilter());
        if (piped)
        {
            // One row to a line, for grep.
            console.Profile.Width = 1000;
        }

        return console;
    }
}
