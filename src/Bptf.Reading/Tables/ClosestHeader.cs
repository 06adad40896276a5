using Bptf.Reading.Text;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Tables;

/// <summary>Remembers the row that came closest to being a header, so that an error can say what to change.</summary>
internal sealed class ClosestHeader(HeaderRule rule)
{
    /// <summary>A row that lacks more than this was probably not meant as a header.</summary>
    private const int MostLacking = 2;

    private List<string>? _lacks;
    private long _line;
    private string _row = "";
    private int _fields;

    /// <summary>The first error met while looking for the header.</summary>
    public InputException? Error { get; set; }

    public void Consider(Rows row, List<string> lacks)
    {
        if (_lacks is null || lacks.Count < _lacks.Count)
        {
            _lacks = lacks;
            _line = row.Line;
            _row = Field.Show(row.Raw).Replace('\t', ' ');
            _fields = row.Count;
        }
    }

    /// <returns>Null where the text held nothing at all.</returns>
    public InputException? Explain(string name)
    {
        if (Error is not null || _lacks is null)
        {
            return Error;
        }

        var fields = _fields == 1 ? "1 field" : $"{_fields} fields";
        var reason = _lacks.Count <= MostLacking
            ? $"the header {_row} has no column for the {string.Join(" or the ", _lacks)}"
            : $"its format is not known: {_row}, which has {fields}, is not a header that names {rule.Wanted}";
        return TableErrors.NoHeader(name, _line > 0 ? _line : null, reason + rule.Advice);
    }
}
