using System.Text;
using Bptf.Shared.Errors;
using nietras.SeparatedValues;

namespace Bptf.Reading.Text;

/// <summary>
/// The rest of a text, from the current line on, split by Sep. Each byte is passed as one character and taken back
/// as that byte, so the encoding stays undecided.
/// </summary>
internal sealed class QuotedRows(LineReader lines, byte separator) : IDisposable
{
    // Sep takes any quote for the start of a quotation. One in the middle of a field goes by this, whose low byte it
    // is.
    private const char StrayQuote = '\u0122';

    // Sep gives its first row the line of its second. This is set before Sep reads ahead.
    private long _nextLine = lines.Number;

    private readonly SepReader _reader = new Sep((char)separator)
        .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
        .From(new Feeder(lines, (char)separator));

    private byte[] _bytes = [];
    public ArraySegment<byte> Row { get; private set; }

    public int Count { get; private set; }

    public long Line { get; private set; }

    /// <param name="ends">Is given the offset at which each field ends.</param>
    public bool Next(ref int[] ends)
    {
        if (!_reader.MoveNext())
        {
            return false;
        }

        var row = _reader.Current;
        var text = row.Span;
        _bytes = _bytes.Length < text.Length ? new byte[2 * text.Length] : _bytes;
        ends = ends.Length < row.ColCount ? new int[2 * row.ColCount] : ends;
        for (var i = 0; i < text.Length; i++)
        {
            _bytes[i] = (byte)text[i];
        }

        for (int column = 0, end = -1; column < row.ColCount; column++)
        {
            ends[column] = end += row[column].Span.Length + 1;
        }

        (Row, Count, Line) = (new(_bytes, 0, text.Length), row.ColCount, _nextLine);
        _nextLine += 1 + text.Count('\n');
        return true;
    }

    public void Dispose() => _reader.Dispose();

    /// <summary>Hands lines to Sep, and sees to it that no unmatched quote swallows the rows after it.</summary>
    private sealed class Feeder(LineReader lines, char separator) : TextReader
    {
        private char[] _line = [];
        private int _next, _length, _rowLength;
        private long _openedOn;
        private bool _started;

        private char Padding => separator == ' ' ? '\t' : ' ';

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            var read = 0;
            while (read < buffer.Length && (_next < _length || Load()))
            {
                var part = Math.Min(buffer.Length - read, _length - _next);
                _line.AsSpan(_next, part).CopyTo(buffer[read..]);
                (read, _next) = (read + part, _next + part);
            }

            return read;
        }

        private bool Load()
        {
            if (_started && !lines.Next())
            {
                return _openedOn > 0 ? throw Unclosed() : false;
            }

            _started = true;
            _line = _line.Length <= lines.Line.Count ? new char[(2 * lines.Line.Count) + 1] : _line;
            (_next, _length) = (0, Encoding.Latin1.GetChars(lines.Line, _line) + 1);
            _line[_length - 1] = '\n';
            _rowLength = _length + (_openedOn > 0 ? _rowLength : 0);
            if (_openedOn > 0 && _rowLength > FileLimits.RowBytes)
            {
                throw Unclosed();
            }

            FollowQuotes(_line.AsSpan(0, _length));
            return true;
        }

        private void FollowQuotes(Span<char> line)
        {
            for (var at = 0; line[at..].IndexOf('"') is >= 0 and var offset; at++)
            {
                at += offset;
                if (_openedOn == 0)
                {
                    if (line[..at].TrimEnd(Padding) is [.., var before] && before != separator)
                    {
                        line[at] = StrayQuote;
                    }
                    else
                    {
                        _openedOn = lines.Number;
                    }
                }
                else if (line[at + 1] == '"')
                {
                    at++;
                }
                else
                {
                    // A quote on a later line that does not end its field opens another: the first was never closed.
                    var after = line[(at + 1)..].TrimStart(Padding)[0];
                    _openedOn = _openedOn == lines.Number || after == separator || after == '\n' ? 0 : throw Unclosed();
                }
            }
        }

        private InputException Unclosed() => new(lines.Name, _openedOn, "a quote that opens a field is never closed");
    }
}
