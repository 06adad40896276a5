using System.Globalization;
using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Text;
using Bptf.Shared.Time;
using Bptf.Web.Queries;
using nietras.SeparatedValues;

namespace Bptf.Web.Api;

/// <summary>The API's answers as tables.</summary>
internal static class Csv
{
    private const string AlertColumns =
        "id,monitor,severity,since,step,gini,score,observed,expected,pairs,title,evidence,headline,keywords,"
        + "kind,actors,reports,late,became";

    public static string Of(AlertList list) => Write(AlertColumns, list.Alerts.Select(AlertRow));

    public static string Of(Briefing briefing) => Write(
        "part,muted," + AlertColumns,
        briefing.Alerts.Select(one => Row([one.Part, one.Mute?.Reason, .. AlertRow(one.Alert)])));

    public static string Of(EventPage page) => Write(
        "date,sender,receiver,action,name,events,headline,copies,source",
        from article in page.Groups
        from one in article.Actions
        select Row(
            article.Date,
            one.Sender,
            one.Receiver,
            one.Action,
            one.Name,
            one.Events,
            article.Headline,
            article.Sources.Count,
            article.Sources.Count > 0 ? article.Sources[0] : null));

    public static string Of(AlertHistory history) =>
        Write(
            "step,observed,expected",
            history.Alert.Series.Select(step => Row(step.Step, step.Observed, step.Expected)));

    public static string Of(HistoryPage page) => Write(
        "id,monitor,transition,time,step,severity,title,headline,hindsight,kind,actors,late,became",
        from episode in page.Episodes
        let alert = episode.Alert
        from one in episode.Transitions
        select Row(
            alert.Id, alert.Monitor, one.Kind, one.Time, one.Step, one.Severity, one.Title, one.Headline,
            alert.Hindsight, alert.Kind, Codes(alert.Actors), alert.Late, alert.Became));

    public static string Of(ComponentList list) => Write(
        "id,gini,peak,events,senders,receivers,actions,headline,keywords,evidence",
        list.Components.Select(c => Row(
            c.Id, c.Gini, c.Peak, c.Events, Codes(c.Senders), Codes(c.Receivers), Codes(c.Actions),
            c.Headline, string.Join(' ', c.Keywords), string.Join(' ', c.Evidence))));

    public static string Of(ComponentSummary component) => Write(
        "mode,code,name,weight,low,high",
        new[] { ("sender", component.Senders), ("receiver", component.Receivers), ("action", component.Actions) }
            .SelectMany(
                mode => mode.Item2, (mode, one) => Row(mode.Item1, one.Code, one.Name, one.Weight, one.Low, one.High))
            .Concat(
                component.Profile.Select(step => Row("time", step.Step, step.Step, step.Weight, step.Low, step.High))));

    public static string Of(CountSeries series) => Write(
        "step,verbalCooperation,materialCooperation,verbalConflict,materialConflict",
        series.Steps.Select(
            s => Row(s.Step, s.VerbalCooperation, s.MaterialCooperation, s.VerbalConflict, s.MaterialConflict)));

    public static string Of(HeatMap map) => Write(
        "step,sender,receiver,count",
        from row in map.Actors.Zip(map.Counts)
        from cell in map.Actors.Zip(row.Second)
        where cell.Second > 0
        select Row(map.Step, row.First, cell.First, cell.Second));

    private static object?[] AlertRow(Alert alert) =>
    [
        alert.Id, alert.Monitor, alert.Severity, alert.Since, alert.Step,
        alert.Gini, alert.Score, alert.Observed, alert.Expected,
        string.Join(' ', alert.Pairs.Select(pair => string.Join('-', pair))),
        alert.Title,
        string.Join(' ', alert.Evidence),
        alert.Headline,
        string.Join(' ', alert.Keywords),
        alert.Kind, Codes(alert.Actors), alert.Grounds?.Reports, alert.Late, alert.Became,
    ];

    private static string Codes(IEnumerable<Loading> loadings) => string.Join(' ', loadings.Select(one => one.Code));

    private static string Codes(IEnumerable<AlertActor> actors) => string.Join(' ', actors.Select(one => one.Code));

    private static object?[] Row(params object?[] cells) => cells;

    private static string Write(string header, IEnumerable<object?[]> rows)
    {
        using var csv = Sep.New(',').Writer(options => options with { WriteHeader = false, Escape = true }).ToText();
        foreach (var cells in rows.Prepend([.. header.Split(',')]))
        {
            using var row = csv.NewRow();
            foreach (var (column, cell) in cells.Index())
            {
                row[column].Set(Text(cell));
            }
        }

        return csv.ToString();
    }

    private static string Text(object? cell) => cell switch
    {
        string text => Inert(ControlCharacters.Replace(text)),
        bool truth => truth ? "true" : "false",
        Enum value => value.Word(),
        DateOnly day => day.Iso(),
        DateTimeOffset time => time.UtcDateTime.ToString("s", CultureInfo.InvariantCulture) + "Z",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    // A spreadsheet would run text that starts with one of these as a formula.
    private static string Inert(string text) => text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
}
