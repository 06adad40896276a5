using Bptf.Shared.Alerts;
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
        var table = Terminal.Table(">Id", ">Gini", "Senders", "Receivers", "Actions", "Time, and peak");
        table.Columns[^1].NoWrap();
        foreach (var component in components.Take(Shown))
        {
            table.Row(
                $"{component.Id}",
                $"{component.Gini:F3}",
                Leaders(component.Senders),
                Leaders(component.Receivers),
                Leaders(component.Actions),
                Sparkline.Of([.. component.Profile.Select(step => step.Weight)], 20)
                    + (Console.IsOutputRedirected ? ' ' : '\n') + component.Peak.Iso());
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

    private static void Write(Table table, int components)
    {
        Terminal.Out.Write(table);
        if (components > Shown)
        {
            Terminal.Line($"These are the {Shown} most bursty of {components} components; --json lists all.");
        }
    }
}
