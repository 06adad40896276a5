using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Text;

/// <summary>
/// Reads lines of bytes, with any line ends. UTF-16 and UTF-32 become UTF-8. Other encodings agree with it on the
/// ASCII that dates, codes and separators are written in, and are left as they are.
/// </summary>
internal sealed class LineReader : IDisposable
{
    /// <summary>
    /// The bytes that can be read past the end of any line, so that a vector never needs a short tail.
    /// </summary>
    public const int Slack = 64;

    private const int BlockBytes = 1 << 17;

    private Stream _stream;
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(BlockBytes);
    private int _next, _end;
    private bool _ended;
    private Encoding? _wide;
    private LineReader(TextSource member)
    {
        _stream = member.Open();
        Name = member.Name;
        IsConverted = member.ConvertedFrom is not null;
        Number = member.FirstLine - 1;
    }

    public string Name { get; }

    /// <summary>Whether the text was made from another format, so that its quotes are all part of the values.</summary>
    public bool IsConverted { get; }

    /// <summary>The number of the current line, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>The current line, without its end. It lasts until the next.</summary>
    public ArraySegment<byte> Line { get; private set; }

    /// <summary>Before the first line is read, the start of the text.</summary>
    public ReadOnlySpan<byte> Head => _buffer.AsSpan(0, Math.Min(_end, 8192));

    public static LineReader Open(TextSource member)
    {
        var reader = new LineReader(member);
        try
        {
            reader.Fill();
            reader._wide = WideEncodingOf(reader.Head);
            if (reader._wide is { } wide)
            {
                reader._stream.Dispose();
                reader._stream = Encoding.CreateTranscodingStream(member.Open(), wide, Encoding.UTF8);
                (reader._end, reader._ended) = (0, false);
                reader.Fill();
            }

            return reader;
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    /// <summary>A text as one stream, for a format whose lines mean nothing.</summary>
    public static Stream OpenAsUtf8(TextSource member)
    {
        using var start = Open(member);
        return start._wide is null
            ? member.Open()
            : Encoding.CreateTranscodingStream(member.Open(), start._wide, Encoding.UTF8);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next()
    {
        int length;

        // The byte after a line's end must be in view as well: it may be the LF of a CRLF.
        while (((length = _buffer.AsSpan(_next, _end - _next).IndexOfAny((byte)'\n', (byte)'\r')) < 0
            || _next + length + 1 == _end) && !_ended)
        {
            RequireShort(_end - _next - 1);
            Fill();
        }

        if (_next == _end)
        {
            return false;
        }

        var start = _next;
        length = length < 0 ? _end - start : length;
        RequireShort(length);
        var ending = _buffer.AsSpan(start + length, _end - start - length);
        _next = start + length + (ending is [(byte)'\r', (byte)'\n', ..] ? 2 : Math.Min(ending.Length, 1));

        // Files that were joined have a byte-order mark at the start of each.
        var mark = _buffer.AsSpan(start, length) is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0;
        Line = new(_buffer, start + mark, length - mark);
        Number++;
        return true;
    }

    public void Dispose()
    {
        _stream.Dispose();
        ArrayPool<byte>.Shared.Return(_buffer);
        _buffer = [];
    }

    private static Encoding? WideEncodingOf(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, not 0, ..] => new UTF32Encoding(true, false),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private void RequireShort(int length)
    {
        if (length > FileLimits.RowBytes)
        {
            throw TooLong();
        }
    }

    private InputException TooLong() =>
        new(Name, Number + 1, $"the line is longer than the limit of {FileLimits.RowBytes >> 20} MB");

    private void Fill()
    {
        var (unread, old) = (_end - _next, _buffer);
        if (unread > old.Length / 2)
        {
            _buffer = ArrayPool<byte>.Shared.Rent(old.Length * 2);
        }

        old.AsSpan(_next, unread).CopyTo(_buffer);
        if (old != _buffer)
        {
            ArrayPool<byte>.Shared.Return(old);
        }

        var room = _buffer.AsSpan(unread..^Slack);
        var read = _stream.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        (_next, _end, _ended) = (0, unread + read, read < room.Length);
    }
}
