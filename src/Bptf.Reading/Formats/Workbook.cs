using System.Globalization;
using System.IO.Compression;
using System.Text;
using Bptf.Reading.Text;
using Bptf.Shared.Errors;
using ExcelDataReader;

namespace Bptf.Reading.Formats;

/// <summary>
/// Reads each visible sheet of an xlsx workbook as a table. Only its shared strings are held in memory.
/// </summary>
internal static class Workbook
{
    private const string Format = "xlsx";

    // The library asks for Windows-1252 as soon as it is set up.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>Checks a part's size and checksum, which the library does not.</summary>
    public static void Check(string name, ZipArchiveEntry entry, TextSource part)
    {
        if (entry.Length > FileLimits.HeldBytes && !entry.FullName.Contains("worksheets/", StringComparison.Ordinal))
        {
            throw new InputException(
                name, null, $"its texts are above the limit of {FileLimits.HeldBytes >> 30} GB; save it as CSV");
        }

        using var content = part.Open();
        content.CopyTo(Stream.Null);
    }

    /// <param name="passOver">Is told the name of each hidden sheet.</param>
    public static List<TextSource> Convert(string name, Stream file, TextConverter converter, Action<string> passOver)
    {
        file.Position = 0;
        using var reader = TextConverter.Decoded(
            name, Format, () => ExcelReaderFactory.CreateOpenXmlReader(file, new() { LeaveOpen = true }));
        var sheets = new List<TextSource>();
        var hasSeveral = reader.ResultsCount > 1;
        var hasSheet = reader.ResultsCount > 0;
        while (hasSheet)
        {
            if (reader.VisibleState is null or "visible")
            {
                var sheet = converter.Convert(hasSeveral ? $"{name}/{reader.Name}" : name, Format, Rows(reader));
                sheets.Add(sheet with { IsOptional = hasSeveral });
            }
            else
            {
                passOver(reader.Name);
            }
            hasSheet = TextConverter.Decoded(name, Format, reader.NextResult);
        }

        return sheets;
    }

    private static IEnumerable<string[]> Rows(IExcelDataReader sheet)
    {
        var row = new string[sheet.FieldCount];
        var lastRowOfMerged = new int[row.Length];
        var merged = (sheet.MergeCells ?? []).Where(cells => cells.FromColumn < row.Length)
            .ToLookup(cells => cells.FromRow);
        var above = new string[row.Length];
        for (var number = 0; sheet.Read(); number++)
        {
            for (var column = 0; column < row.Length; column++)
            {
                row[column] = Spell(sheet, column);
            }

            // A merged cell has its value in its first row, and stands for each row that has something of its own.
            // Right of that, a plain number may be one count for all the rows, and is not repeated.
            var firstOwn = Array.FindIndex(row, value => value.Length > 0);
            for (var column = 0; column < row.Length && firstOwn >= 0 && number > 0; column++)
            {
                if (number <= lastRowOfMerged[column] && row[column].Length == 0
                    && (column < firstOwn || !double.TryParse(above[column], CultureInfo.InvariantCulture, out _)))
                {
                    row[column] = above[column];
                }
            }

            foreach (var cells in merged[number])
            {
                (lastRowOfMerged[cells.FromColumn], above[cells.FromColumn]) = (cells.ToRow, row[cells.FromColumn]);
            }

            yield return row;
        }
    }
    // A format such as 000 is how people make a sheet show the leading zero of a code.
    private static string Spell(IExcelDataReader sheet, int column)
    {
        var value = sheet.GetValue(column);
        if (value is double number && double.IsInteger(number)
            && sheet.GetNumberFormatString(column) is ("00" or "000" or "0000") and var format)
        {
            return number.ToString(format, CultureInfo.InvariantCulture);
        }

        return TextConverter.Spell(value);
    }
}
