using Bptf.Reading.Text;

namespace Bptf.Reading.Tables;

internal delegate bool ValueTest(ReadOnlySpan<byte> value);

/// <summary>Some of a table's rows, against which a choice of columns is checked. A missing value is empty.</summary>
internal sealed class RowSample
{
    /// <summary>
    /// All of the first rows are taken, and then every so many, since a sorted table starts unlike itself.
    /// </summary>
    private const int FirstRows = 1000;
    private const int Stride = 100;
    private const int LastRow = 100_000;

    private const int LongestValue = 256;
    private const int MostValues = 500_000;

    private readonly List<byte[][]> _rows = [];

    public RowSample(Table table)
    {
        var width = table.Header!.Width;
        var seen = 0;
        foreach (var row in table.Survey().Take(LastRow))
        {
            var filled = row.Filled();
            WidestRow = Math.Max(WidestRow, row.Count);
            if (filled > 1 && filled <= width && (++seen <= FirstRows || seen % Stride == 0))
            {
                _rows.Add([.. Enumerable.Range(0, width).Select(column => Keep(row[column]))]);
            }

            if (_rows.Count * width > MostValues)
            {
                break;
            }
        }
    }

    public IReadOnlyList<byte[][]> Rows => _rows;

    public int WidestRow { get; }

    /// <summary>A column's values, without the missing ones.</summary>
    public IEnumerable<byte[]> Values(int column) => _rows.Select(row => row[column]).Where(value => value.Length > 0);

    public bool IsEmpty(int column) => !Values(column).Any();

    /// <summary>The share of a column's values that pass a test. A column without values has none.</summary>
    public double Share(int column, ValueTest test) =>
        Values(column).Select(value => test(value) ? 1.0 : 0.0).DefaultIfEmpty().Average();

    /// <summary>Whether at least half of a column's values pass a test, so that the others are mistakes.</summary>
    public bool Mostly(int column, ValueTest test) => Share(column, test) >= 0.5;

    /// <summary>Whether two columns are at odds in any row in which both have a value.</summary>
    public bool Disagree(int one, int other, Func<byte[], byte[], bool> agree) =>
        _rows.Exists(row => row[one].Length > 0 && row[other].Length > 0 && !agree(row[one], row[other]));

    /// <summary>How many different combinations of values some columns have.</summary>
    public int Distinct(IEnumerable<int> columns)
    {
        List<int> present = [.. columns.Where(column => column >= 0)];
        return _rows.Select(row => string.Join('\t', present.Select(column => Field.Decode(row[column]))))
            .Distinct().Count();
    }

    private static byte[] Keep(ReadOnlySpan<byte> value) =>
        Field.IsMissing(value) ? [] : value[..Math.Min(value.Length, LongestValue)].ToArray();
}
