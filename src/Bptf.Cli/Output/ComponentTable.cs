using Bptf.Shared.Alerts;
using Bptf.Shared.Text;
using Bptf.Shared.Time;
using Bptf.Trainer.Fitting.SingleFiles;
using Spectre.Console;
using static Bptf.Shared.Alerts.Loading;

namespace Bptf.Cli.Output;

internal static class ComponentTable
{
    private const int Shown = 10;

    /// <summary>Prints the first of some components that are in Gini order.</summary>
    public static void Print(IReadOnlyList<ComponentSummary> components)
    {
        var table = Terminal.Table(">Id", ">Gini", "Time, and peak", "Senders > receivers: actions");
        table.Columns[2].NoWrap();
        table.ShowRowSeparators = !Console.IsOutputRedirected;
        foreach (var component in components.Take(Shown))
        {
            var time = Sparkline.Of([.. component.Profile.Select(step => step.Weight)], 20);
            table.AddRow(
                new Text($"{component.Id}"),
                new Text($"{component.Gini:F3}"),
                new Text(time + Terminal.LineInCell + component.Peak.Iso()),
                Describe(component));
        }

        Write(table, components.Count);
    }

    public static void Print(IReadOnlyList<IndexedComponent> components, IReadOnlyList<string> modes)
    {
        var titles = modes.Select((name, mode) => name == $"mode{mode + 1}" ? $"Mode {mode + 1}" : name.TrimStart('>'));
        var table = Terminal.Table([">Id", ">Gini", .. titles]);
        foreach (var component in components.Take(Shown))
        {
            table.Row([$"{component.Id}", $"{component.Gini:F3}", .. component.Modes.Select(Leaders)]);
        }

        Write(table, components.Count);
    }

    private static Paragraph Describe(ComponentSummary component)
    {
        var who = $"{Leaders(component.Senders)} > {Leaders(component.Receivers)}: {Leaders(component.Actions)}";
        var words = new Paragraph(ControlCharacters.Replace(who));
        if (component.Headline is { } headline)
        {
            var quoted = ControlCharacters.Replace(AlertTable.Quote(headline));
            words.Append(Terminal.LineInCell + quoted, new Style(decoration: Decoration.Bold));
        }

        if (component.Keywords.Count > 0)
        {
            var keywords = ControlCharacters.Replace(string.Join(", ", component.Keywords));
            words.Append(Terminal.LineInCell + keywords, new Style(Color.Grey));
        }

        return words;
    }

    private static void Write(Table table, int components)
    {
        Terminal.Out.Write(table);
        if (components > Shown)
        {
            Terminal.Line($"These are the {Shown} most bursty of {components} components; --json lists all.");
        }
    }
}
