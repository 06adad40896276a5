using Bptf.Reading.Columns;
using Bptf.Reading.Layouts;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Formats;

/// <summary>
/// Spark, DuckDB and Arrow leave a column out of the files, and name folders for its values, as in
/// <c>date=2025-03-01/</c>. Those columns are put back where a table cannot be read without them.
/// </summary>
internal static class HivePartitions
{
    private const string Null = "__HIVE_DEFAULT_PARTITION__";

    /// <returns>The text with the folders' columns, or as it is.</returns>
    public static TextSource Complete(TextSource text, ExportFile file, TextConverter converter)
    {
        var path = Path.GetDirectoryName(Path.GetFullPath(file.Path)) + text.Name[file.Name.Length..];
        var folders = path.Split('/', '\\').Select(folder => folder.Split('=', 2)).Where(parts => parts.Length == 2)
            .Select(parts => (Name: parts[0], Value: parts[1] == Null ? "" : Uri.UnescapeDataString(parts[1])))
            .Reverse().DistinctBy(folder => folder.Name).Reverse().ToList();
        if (folders.Count == 0)
        {
            return text;
        }

        var named = NamedColumns.Parse(file.Options.Columns);
        var names = folders.Select(folder => folder.Name);
        using var table = OpenOrNull(text, header => LayoutChoice.Lacks(new([.. header.Names, .. names]), named));
        if (table?.Header is not { } header || StandsAlone(new(table, named, new()), named))
        {
            return text;
        }

        folders.RemoveAll(folder => header.FindNamed(folder.Name) >= 0);
        table.AllowQuotes();
        var rows = Rows(table, [.. folders.Select(folder => folder.Value)]).Prepend([.. header.Names, .. names]);
        return converter.Convert(text.Name, text.ConvertedFrom ?? "text", rows) with { FirstLine = (int)header.Line };
    }

    private static Table? OpenOrNull(TextSource text, Func<Header, List<string>> lacks)
    {
        try
        {
            return Table.Open(
                text, new("", lacks) { IsRowWithoutHeader = row => PublishedLayouts.Recognise(row) is not null });
        }
        catch (InputException error) when (error.IsForNoHeader())
        {
            return null;
        }
    }

    // A file whose year and month are in its folders may still have a column named day.
    private static bool StandsAlone(ColumnCandidates table, NamedColumns named) =>
        LayoutChoice.Lacks(table.Header, named).Count == 0 && DateChoice.Choose(table).Date is var date
        && (date < 0 || DateChoice.HoldsDates(table, date));

    private static IEnumerable<string[]> Rows(Table table, string[] values)
    {
        var (row, width) = (table.Rows, table.Header!.Width);
        while (table.Next())
        {
            var own = Enumerable.Range(0, Math.Max(width, row.Filled())).Select(at => Field.Text(row.Unquoted(at)));
            yield return table.RowIsNotData(width) ? [] : [.. own, .. values];
        }
    }
}
