using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;
using System.Text.Json;
using DuckDB.NET.Data;

namespace Bptf.Tests.Reading;

/// <summary>Writes a table in each format that is read. Values are texts, whole numbers, reals or days.</summary>
internal static class TableWriters
{
    private const string Sheets = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static void Text(string path, string[] header, List<object[]> rows, char separator) =>
        File.WriteAllLines(path, rows.Prepend(header).Select(row => string.Join(separator, row.Select(Spell))));

    public static void JsonLines(string path, string[] header, List<object[]> rows) => File.WriteAllLines(
        path, rows.Select(row => JsonSerializer.Serialize(header.Zip(row).ToDictionary())));

    /// <summary>It is written by DuckDB, and so not by the library that reads it.</summary>
    public static void Parquet(string path, string[] header, List<object[]> rows)
    {
        static string Literal(object value) => value switch
        {
            DateOnly => $"DATE '{Spell(value)}'",
            string text => $"'{text.Replace("'", "''")}'",
            _ => Spell(value),
        };

        var values = string.Join(',', rows.Select(row => $"({string.Join(',', row.Select(Literal))})"));
        Query(path, $"select * from (values {values}) t({string.Join(',', header.Select(name => $"\"{name}\""))})");
    }

    public static void Query(string path, string query, string compression = "snappy")
    {
        using var connection = new DuckDBConnection("Data Source=:memory:;threads=1");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = $"copy ({query}) to '{path}' (format parquet, compression {compression})";
        command.ExecuteNonQuery();
    }

    /// <summary>A workbook with a sheet of notes, and then the table.</summary>
    public static void Workbook(string path, string[] header, List<object[]> rows)
    {
        static string Cell(object value) => value switch
        {
            DateOnly day => $"<c s=\"1\"><v>{(int)day.ToDateTime(default).ToOADate()}</v></c>",
            string text => $"<c t=\"inlineStr\"><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            _ => $"<c><v>{Spell(value)}</v></c>",
        };
        static string Sheet(IEnumerable<object[]> rows) => $"<worksheet xmlns=\"{Sheets}\"><sheetData>"
            + string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>")) + "</sheetData></worksheet>";
        static string Relation(string id, string type, string target) =>
            $"<Relationship Id=\"{id}\" Type=\"{Relations}/{type}\" Target=\"{target}\"/>";
        static string RelationsOf(string all) =>
            $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">{all}</Relationships>";

        var parts = new Dictionary<string, string>
        {
            ["[Content_Types].xml"] = "<Types xmlns=\"http://schemas.openxmlformats.org/package/2006/content-types\"/>",
            ["_rels/.rels"] = RelationsOf(Relation("a", "officeDocument", "xl/workbook.xml")),
            ["xl/workbook.xml"] = $"<workbook xmlns=\"{Sheets}\" xmlns:r=\"{Relations}\"><sheets>"
                + "<sheet name=\"Notes\" sheetId=\"1\" r:id=\"a\"/><sheet name=\"Events\" sheetId=\"2\" r:id=\"b\"/></sheets></workbook>",
            ["xl/_rels/workbook.xml.rels"] = RelationsOf(Relation("a", "worksheet", "worksheets/sheet1.xml")
                + Relation("b", "worksheet", "worksheets/sheet2.xml") + Relation("c", "styles", "styles.xml")),
            ["xl/styles.xml"] = $"<styleSheet xmlns=\"{Sheets}\"><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/></cellXfs></styleSheet>",
            ["xl/worksheets/sheet1.xml"] = Sheet([["Collected by the desk"]]),
            ["xl/worksheets/sheet2.xml"] = Sheet(rows.Prepend(header)),
        };
        using var zip = ZipFile.Open(path, ZipArchiveMode.Create);
        foreach (var (name, content) in parts)
        {
            using var part = zip.CreateEntry(name).Open();
            part.Write(Encoding.UTF8.GetBytes(content));
        }
    }

    private static string Spell(object value) =>
        value is DateOnly day ? $"{day:O}" : Convert.ToString(value, CultureInfo.InvariantCulture)!;
}
