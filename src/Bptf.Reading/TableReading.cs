using Bptf.Reading.Layouts;

namespace Bptf.Reading;

/// <summary>How a table that is not in a publisher's own layout was read.</summary>
/// <param name="Layout">What it was taken for.</param>
/// <param name="Rows">What each row was taken for.</param>
/// <param name="Columns">The name of the column for each role.</param>
/// <param name="Unread">The names of the other columns.</param>
/// <param name="Codes">What the actions were taken for.</param>
public sealed record TableReading(
    string File,
    string Layout,
    string Feed,
    string Rows,
    IReadOnlyDictionary<string, string> Columns,
    IReadOnlyList<string> Unread,
    string Codes)
{
    private const int UnreadShown = 12;

    /// <summary>The columns, as <c>--columns</c> takes them.</summary>
    public string ColumnsText => string.Join(", ", Columns.Select(column => $"{column.Key}={column.Value}"));

    public string UnreadText => Unread.Count switch
    {
        0 => "none",
        <= UnreadShown => string.Join(", ", Unread),
        _ => $"{string.Join(", ", Unread.Take(UnreadShown))} and {Unread.Count - UnreadShown} more",
    };

    /// <summary>All of it on one line, for a log.</summary>
    public string Sentence =>
        $"{File}: read as {Layout}, into feed {Feed}; rows: {Rows}; columns: {ColumnsText}; unread: {UnreadText}; " +
        $"actions: {Codes}";

    internal static TableReading Of(EventTable events, string feed, string codes)
    {
        var layout = events.Layout;
        var header = events.Table.Header;
        string NameOf(int column) => header?.NameOf(column) ?? $"#{column + 1}";

        var roles = RolesOf(layout).Where(role => role.Column >= 0).DistinctBy(role => role.Column).ToList();
        var unread = Enumerable.Range(0, layout.Width).Except(roles.Select(role => role.Column));
        var kind = layout.Format switch
        {
            Format.Gdelt => "a table of GDELT's columns",
            Format.Reduced => "GDELT's reduced file",
            Format.Icews => "a table of ICEWS's columns",
            Format.Phoenix => "Phoenix",
            Format.Polecat => "POLECAT",
            _ => "your own table",
        };
        var rows = layout.Kind switch
        {
            RowKind.Identified => "events with ids, each counted once",
            RowKind.Listed => "a list of events, which adds up with other lists",
            _ => "totals, which replace earlier counts of their cells",
        };
        return new(
            events.Table.Name,
            events.Table.ConvertedFrom is { } format ? $"{kind} ({format})" : kind,
            feed,
            rows,
            roles.ToDictionary(role => role.Name, role => NameOf(role.Column)),
            [.. unread.Select(NameOf)],
            codes);
    }

    private static (string Name, int Column)[] RolesOf(Layout layout) =>
    [
        ("date", layout.Dates.Date), ("year", layout.Dates.Year), ("month", layout.Dates.Month),
        ("day", layout.Dates.Day), ("week", layout.Dates.Week), ("sender", layout.Sender),
        ("receiver", layout.Receiver),
        ("action", new[] { layout.Code, layout.Root, layout.Label }.First(column => column >= 0)),
        ("count", layout.Count), ("id", layout.Id), ("url", layout.Url), ("root", layout.Root),
        ("label", layout.Label), ("added", layout.Added), ("senderCode", layout.SenderCode),
        ("receiverCode", layout.ReceiverCode), ("senderRole", layout.SenderType),
        ("receiverRole", layout.ReceiverType), ("sources", layout.Sources), ("story", layout.Story),
    ];
}
