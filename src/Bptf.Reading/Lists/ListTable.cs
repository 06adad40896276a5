using Bptf.Reading.Fields;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;

namespace Bptf.Reading.Lists;

/// <summary>A column of a list: the name that messages use, and the keys under which it is found.</summary>
internal sealed record ListColumn(string Name, params string[] OtherKeys)
{
    public int In(Header header) => header.Find([Name, .. OtherKeys]);
}

/// <summary>
/// The current row of a list of labels. A list is read whole or not at all, since a score against part of it would be
/// wrong.
/// </summary>
internal sealed class ListTable
{
    private static readonly ListColumn NameColumn = new("name", "title", "crisis", "story", "relation", "description");

    private readonly Table _table;
    private readonly ListColumn[] _dateColumns;
    private readonly FileFindings _findings = new();
    private readonly Dictionary<ListColumn, DateReader> _dates = [];
    private readonly Action<string>? _notify;

    private ListTable(Table table, ListColumn[] dateColumns, Action<string>? notify)
    {
        _table = table;
        _dateColumns = dateColumns;
        _notify = notify;
    }

    /// <summary>The row's name, or null where it has none.</summary>
    public string? Name => Text(NameColumn) is { Length: > 0 } name ? name : null;

    private Header Header => _table.Header!;

    /// <param name="dates">The columns of dates, which like the others must be there.</param>
    public static List<T> Read<T>(
        string path, ListColumn[] dates, ListColumn[] others, Func<ListTable, T> readRow, Action<string>? notify)
    {
        ListColumn[] needed = [.. dates, .. others];
        var wanted = string.Join(", ", needed.Select(column => column.Name));
        var rule = new HeaderRule(wanted, header => [.. needed.Where(c => c.In(header) < 0).Select(c => c.Name)]);
        using var source = ExportSource.Open(new(path) { Name = path }, Path.GetTempPath(), CancellationToken.None);
        using var table = Table.OpenOnly(path, source, rule);
        table.AllowQuotes();

        var list = new ListTable(table, dates, notify);
        var leastWidth = needed.Max(column => column.In(list.Header)) + 1;
        var items = new List<T>();
        while (table.Next())
        {
            if (table.RowIsNotData(leastWidth))
            {
                continue;
            }

            if (table.Rows.Count < leastWidth || table.Rows.Filled() > list.Header.Width)
            {
                throw list.Refusal(table.WidthProblem($"the header has {list.Header.Width}"));
            }

            items.Add(readRow(list));
        }

        list._findings.Notices(path).ForEach(notice => notify?.Invoke(notice));
        return items;
    }

    public string Text(ListColumn column) => Field.Text(_table.Rows.Unquoted(column.In(Header)));

    public DateOnly Date(ListColumn column)
    {
        if (!_dates.TryGetValue(column, out var reader))
        {
            _dates[column] = reader = new(_table, new() { Date = column.In(Header) }, order: null, _findings)
            {
                Alike = [.. _dateColumns.Where(other => other != column).Select(other => other.In(Header))],
                Advice = "write the year first",
            };
        }

        return reader.Read(out var date) is { } problem ? throw Refusal(problem) : date;
    }

    public (DateOnly From, DateOnly To) Span(ListColumn first, ListColumn last)
    {
        var (from, to) = (Date(first), Date(last));
        return to >= from ? (from, to) : throw Refusal($"it ends on {to.Iso()}, before it starts on {from.Iso()}");
    }

    /// <summary>The parts of a field that lists several things, with bars or semicolons between them.</summary>
    public List<byte[]> Parts(ListColumn column)
    {
        var field = _table.Rows[column.In(Header)];
        var parts = new List<byte[]>();
        foreach (var range in field.SplitAny("|;"u8))
        {
            if (Field.Trim(field[range]) is { IsEmpty: false } part)
            {
                parts.Add(part.ToArray());
            }
        }

        return parts.Count > 0 ? parts : throw Refusal($"it has nothing under '{column.Name}'");
    }

    /// <summary>Reads a code or a name. A code that names no listed country or region is pointed out.</summary>
    public Actor ActorOf(ReadOnlySpan<byte> value)
    {
        if (CountryNames.TryParseCode(value, out var actor))
        {
            if (ActorDirectory.Find(actor) is null)
            {
                _notify?.Invoke(
                    $"{_table.Name}:{_table.Rows.Line}: {actor} is the code of no listed country or region");
            }

            return actor;
        }

        return CountryNames.TryFind(value, out actor)
            ? actor
            : throw Refusal($"{Field.Show(value)} is not a known country's name or an ISO code");
    }

    public InputException Refusal(string reason) => new(_table.Name, _table.Rows.Line, reason);
}
