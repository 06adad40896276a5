using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Text;
using Bptf.Shared.Time;
using Bptf.Storage.Mutes;
using Spectre.Console;

namespace Bptf.Cli.Output;

internal static class AlertTable
{
    public static void Print(IReadOnlyList<Alert> alerts, MuteList? mutes = null)
    {
        if (alerts.Count == 0)
        {
            Terminal.Line("No alerts are firing.");
            return;
        }

        var table = Terminal.Table("Severity", ">Gini", "Recent steps", "Alert");
        table.Columns[0].NoWrap();
        table.Columns[2].NoWrap();
        table.ShowRowSeparators = !Console.IsOutputRedirected;
        foreach (var alert in Alert.InReadingOrder(alerts))
        {
            var color = alert.Severity switch
            {
                Severity.Critical => Color.Red,
                Severity.Warning => Color.Yellow,
                _ => Color.Blue,
            };
            var counts = alert.Series.TakeLast(14).Select(step => (double?)step.Observed);
            table.AddRow(
                new Text(alert.Severity.Word(), new(color, decoration: Decoration.Bold)),
                new Text(alert.Component is null ? "" : $"{alert.Gini:F3}"),
                new Text(Sparkline.Of([.. counts], 14), new(color)),
                Words(alert, mutes?.Find(alert, TimeProvider.System.GetUtcNow())));
        }

        Terminal.Out.Write(table);
    }

    /// <summary>A headline is a source's words, not ours.</summary>
    public static string Quote(string headline) => $"\"{headline}\"";

    private static Paragraph Words(Alert alert, Mute? mute)
    {
        var gap = Terminal.LineInCell;
        var words = new Paragraph();
        if (alert.Headline is { } headline)
        {
            words.Append(ControlCharacters.Replace(Quote(headline)) + gap, new Style(decoration: Decoration.Bold));
        }

        var muted = mute is null ? "" : $", muted until {mute.Until.Iso()}: {mute.Reason}";
        return words.Append(ControlCharacters.Replace(alert.Title) + gap)
            .Append(ControlCharacters.Replace(alert.Id + muted), new Style(Color.Grey));
    }
}
