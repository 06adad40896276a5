using System.Globalization;
using Bptf.Reading.Fields;
using Bptf.Reading.Text;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Tensors;

/// <summary>Reads lines of whole numbers between spaces, commas or semicolons, and passes over comments.</summary>
internal sealed class NumberLines(TextSource text) : IDisposable
{
    /// <summary>The indices of sixteen modes, and a count.</summary>
    public const int MostFields = 17;

    /// <summary>Beyond this, a number with a decimal point no longer tells one whole number from the next.</summary>
    private const double LargestExact = 1L << 53;

    private readonly LineReader _lines = LineReader.Open(text);
    private readonly Range[] _fields = new Range[MostFields + 1];

    /// <summary>How many fields the current line has, up to one more than the most.</summary>
    public int Count { get; private set; }

    public long Line => _lines.Number;

    public bool IsAllNumbers => Enumerable.Range(0, Count).All(at => TryParse(at, out _));

    public bool Next()
    {
        while (_lines.Next())
        {
            ReadOnlySpan<byte> line = _lines.Line;
            Count = 0;
            foreach (var range in line.SplitAny(SeparatorsOf(line)))
            {
                if (!line[range].IsEmpty && Count < _fields.Length)
                {
                    _fields[Count++] = range;
                }
            }

            // The Tensor Toolbox starts with the name of its type.
            if (Count > 0 && FieldAt(0) is not [(byte)'#' or (byte)'%', ..] && !FieldAt(0).SequenceEqual("sptensor"u8))
            {
                return true;
            }
        }

        return false;
    }

    // In this format a dot is always the decimal mark, so 3.000 is not ambiguous. NumPy writes 3.0e+00.
    public bool TryParse(int at, out long number)
    {
        if (Numbers.TryParseDigits(FieldAt(at), out number))
        {
            return true;
        }

        var isWhole = double.TryParse(FieldAt(at), NumberStyles.Float, CultureInfo.InvariantCulture, out var real)
            && double.IsInteger(real) && real is >= 0 and <= LargestExact;
        number = isWhole ? (long)real : 0;
        return isWhole;
    }

    public string Show(int at) => Field.Show(FieldAt(at));

    public string ShowLine() => Field.Show(_lines.Line);

    public InputException Refusal(string reason) => new(text.Name, Line, reason);

    public void Dispose() => _lines.Dispose();

    // Where anything else separates the numbers, a comma is a decimal mark.
    private static ReadOnlySpan<byte> SeparatorsOf(ReadOnlySpan<byte> line) =>
        line.Trim((byte)' ') is var text && text.IndexOfAny(" \t;,"u8) is >= 0 and var at && text[at] == ','
            ? " ,\u001A"u8
            : " \t;\u001A"u8;

    private ReadOnlySpan<byte> FieldAt(int at) => _lines.Line.AsSpan()[_fields[at]];
}
