using System.Runtime.CompilerServices;
using Bptf.Reading.Columns;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;

namespace Bptf.Reading.Layouts;

/// <summary>A table of events, and the layout of its rows.</summary>
internal sealed class EventTable : IDisposable
{
    private readonly bool _mixesGdeltWidths;

    private EventTable(Table table, Layout layout)
    {
        Table = table;
        Layout = layout;
        _mixesGdeltWidths = table.Header is null && layout.Format == Format.Gdelt;
    }

    public Table Table { get; }

    /// <summary>The layout of the header, or of the first row.</summary>
    public Layout Layout { get; }

    /// <summary>Whether it is as a publisher wrote it, so that nothing had to be chosen.</summary>
    public bool IsAsPublished => Table.Header is not { } header
        ? Layout.Format != Format.Phoenix
        : Table.ConvertedFrom is null && Table.Rows.Separator == '\t'
            && (Layout.Format == Format.Reduced || (Layout.Format == Format.Icews && header.Has("sentencenumber")));

    /// <returns>Null where the text is empty.</returns>
    public static EventTable? Open(TextSource member, TableOptions options, FileFindings findings)
    {
        var named = NamedColumns.Parse(options.Columns);
        List<string> Lacks(Header header) =>
            PublishedLayouts.UnderNumberedHeader(header) is null ? LayoutChoice.Lacks(header, named) : [];

        var rule = new HeaderRule("date, sender, receiver and action, nor a row of GDELT's 57, 58 or 61", Lacks)
        {
            IsRowWithoutHeader = row => PublishedLayouts.Recognise(row) is not null,
            Advice = "; where columns have other names, give them with --columns role=name,role=name",
        };
        var table = Table.Open(member, rule);
        try
        {
            return table is null ? null : new(table, LayoutOf(table, named, findings));
        }
        catch
        {
            table?.Dispose();
            throw;
        }
    }

    /// <summary>The current row's layout, or null where it has the wrong number of fields.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Layout? LayoutOfRow()
    {
        var row = Table.Rows;
        if (_mixesGdeltWidths)
        {
            return PublishedLayouts.OfGdeltRow(row);
        }

        var fits = row.Count == Layout.Width || (row.Count >= Layout.LeastWidth && row.Filled() <= Layout.Width);
        return fits ? Layout : null;
    }

    public string WidthProblem() => Table.WidthProblem(Layout.Format switch
    {
        _ when Table.Header is not null => $"the header has {Layout.Width}",
        Format.Gdelt => "GDELT has 57, 58 or 61",
        Format.Phoenix => "Phoenix has 26 or 27",
        _ => $"GDELT's reduced file has {Layout.Width}",
    });

    public void Dispose() => Table.Dispose();

    private static Layout LayoutOf(Table table, NamedColumns named, FileFindings findings)
    {
        if (table.Header is null)
        {
            var published = PublishedLayouts.Recognise(table.Rows)!;
            table.Rewind();
            return published;
        }

        if (named.FindsADateIn(table.Header))
        {
            table.NameColumnsByPosition();
        }

        var layout = PublishedLayouts.UnderNumberedHeader(table.Header)
            ?? LayoutChoice.Choose(new(table, named, findings));
        if (layout.Format == Format.Table)
        {
            table.AllowQuotes();
        }

        return layout;
    }
}
