using System.Globalization;
using Bptf.Reading.Text;

namespace Bptf.Reading.Tables;

/// <summary>The names of a table's columns. They are found by key, and so in any case and punctuation.</summary>
internal sealed class Header
{
    private const int LongestKey = 48;

    private readonly List<string> _names;
    private readonly List<string> _keys;

    public Header(IEnumerable<string> names, long line = 0)
    {
        _names = [.. names];
        _keys = _names.ConvertAll(name => string.Concat(Field.Key(name).Take(LongestKey)));
        Line = line;
    }

    public Header(Rows row)
        : this(Enumerable.Range(0, row.Count).Select(column => Field.Text(row[column])), row.Line)
    {
    }

    /// <summary>Names columns by their positions, for a table that has no header of its own.</summary>
    public Header(int width)
    {
        _names = [.. Enumerable.Range(1, width).Select(position => $"#{position}")];
        _keys = [.. Enumerable.Repeat("", width)];
    }

    public IReadOnlyList<string> Names => _names;

    public long Line { get; }

    public int Width => _names.Count;

    public IEnumerable<int> Columns => Enumerable.Range(0, Width);

    /// <summary>A column's name in lower case, with only its letters and digits.</summary>
    public string KeyOf(int column) => _keys[column];

    /// <summary>A column's name as it is written, or its position where it has none.</summary>
    public string NameOf(int column) => IsNamed(column) ? _names[column] : $"#{column + 1}";

    public bool IsNamed(int column) => _names[column].Length > 0;

    public bool Has(params string[] keys) => Find(keys) >= 0;

    /// <returns>The column of the first of these keys that is there, or -1.</returns>
    public int Find(params string[] keys) => Array.Find(keys, _keys.Contains) is { } key ? _keys.IndexOf(key) : -1;

    /// <summary>The columns that have any of these keys, in the order of the keys.</summary>
    public List<int> FindAll(params string[] keys) =>
        [.. keys.Distinct().SelectMany(key => Columns.Where(column => _keys[column] == key))];

    /// <summary>Finds a column that a user names: as written, by key, or by position as <c>#3</c>.</summary>
    public int FindNamed(string name)
    {
        if (_names.Contains(name))
        {
            return _names.IndexOf(name);
        }

        if (name.StartsWith('#') && int.TryParse(name.AsSpan(1), CultureInfo.InvariantCulture, out var position))
        {
            return position >= 1 && position <= Width ? position - 1 : -1;
        }

        var key = Field.Key(name);
        return key.Length > 0 ? _keys.IndexOf(key) : -1;
    }

    /// <summary>What to write after <c>--columns role=</c> to name a column.</summary>
    public string Reference(int column)
    {
        var name = _names[column];
        var isPlain = name.Length > 0 && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '.' or '-');
        string[] spellings = isPlain ? [name] : [_keys[column]];
        return Array.Find(spellings, spelling => FindNamed(spelling) == column) ?? $"#{column + 1}";
    }
}
