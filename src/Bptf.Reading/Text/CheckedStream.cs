using System.IO.Hashing;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Text;

/// <summary>
/// Reports any fault in a file's bytes as that file's error, and checks a zip's CRC, which .NET does not.
/// </summary>
/// <param name="length">The exact length where there is a <paramref name="crc"/>, and otherwise the limit.</param>
internal sealed class CheckedStream(Stream inner, string name, long length, uint? crc, CancellationToken cancellation)
    : Stream
{
    private readonly Crc32? _crc = crc is null ? null : new();
    private long _read;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public static bool IsDamage(Exception error) =>
        error is InvalidDataException or IOException or NotSupportedException or ArgumentException;

    public static InputException Damaged(string name, Exception error) => new(
        name,
        null,
        error.GetType() == typeof(IOException)
            ? $"it cannot be read: {error.Message}"
            : "the archive is damaged or cut short, or is packed by a method other than deflate",
        error);

    public override int Read(Span<byte> buffer)
    {
        cancellation.ThrowIfCancellationRequested();
        int read;
        try
        {
            read = inner.Read(buffer);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(name, error);
        }

        _read += read;
        _crc?.Append(buffer[..read]);
        if (_crc is not null && (read == 0 || _read > length)
            && (_read != length || _crc.GetCurrentHashAsUInt32() != crc))
        {
            throw new InputException(name, null, "the archive is damaged: its content does not match its checksum");
        }

        return _read > length ? throw ExportSource.TooLarge(name, length) : read;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }
}
