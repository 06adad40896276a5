using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Bptf.Reading.Text;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Tensors;

/// <summary>
/// An array of numbers in NumPy's .npy format. Arrays of Python objects are code, and are never loaded.
/// </summary>
internal sealed partial class NumpyArray
{
    private const int LongestHeader = 1 << 16;

    private readonly TextSource _file;
    private readonly int _dataStart;
    private readonly char _kind;
    private readonly int _size;
    private readonly bool _isBigEndian;

    public NumpyArray(TextSource file)
    {
        _file = file;
        using var stream = file.Open();
        var start = new byte[12];
        if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < start.Length || !IsMagic(start))
        {
            throw Refusal("it is not a NumPy array");
        }

        var isFirstVersion = start[6] == 1;
        var length = isFirstVersion
            ? BinaryPrimitives.ReadUInt16LittleEndian(start.AsSpan(8))
            : BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(8));
        _dataStart = (int)Math.Min(length, LongestHeader) + (isFirstVersion ? 10 : 12);
        var rest = new byte[Math.Max(0, _dataStart - start.Length)];
        stream.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false);
        var header = Encoding.Latin1.GetString([.. start, .. rest]);
        var type = TypeOfValues().Match(header);
        var sizes = Sizes().Match(header);
        if (!type.Success || !sizes.Success)
        {
            throw Refusal("it does not hold plain numbers; save whole numbers or floats, not objects or text");
        }

        _isBigEndian = type.Groups[1].Value == ">";
        _kind = type.Groups[2].Value[0];
        _size = type.Groups[2].Value[1] - '0';
        IsColumnMajor = header.Contains("'fortran_order': True", StringComparison.Ordinal);
        Shape = [.. sizes.Groups[1].Captures.Select(size => int.Parse(size.ValueSpan, CultureInfo.InvariantCulture))];
        var values = Shape.Aggregate(1.0, (product, size) => product * size);
        Length = values <= FileLimits.UnzippedBytes ? (long)values : throw Refusal("it has more values than the limit");
    }

    public int[] Shape { get; }

    public long Length { get; }

    /// <summary>Whether the first index changes fastest, as in Fortran, rather than the last.</summary>
    public bool IsColumnMajor { get; }

    public static bool IsIn(TextSource file)
    {
        using var stream = file.Open();
        var start = new byte[6];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return IsMagic(start);
    }

    /// <summary>The values as they are stored, each of which must be a whole number from 0 up to some limit.</summary>
    public IEnumerable<long> WholeNumbers(long most)
    {
        using var stream = new BufferedStream(_file.Open(), 1 << 16);
        stream.ReadAtLeast(new byte[_dataStart], _dataStart, throwOnEndOfStream: false);
        var bytes = new byte[_size];
        for (var read = 0L; read < Length; read++)
        {
            if (stream.ReadAtLeast(bytes, _size, throwOnEndOfStream: false) < _size)
            {
                throw Refusal("it is cut short");
            }

            var value = Decode(bytes);
            yield return double.IsInteger(value) && value >= 0 && value <= most
                ? (long)value
                : throw Refusal($"it holds {value}, which is not a whole number from 0 to {most:N0}");
        }

        // An archive's checksum is compared at the end.
        stream.CopyTo(Stream.Null);
    }

    public InputException Refusal(string reason) => new(_file.Name, null, reason);

    private static bool IsMagic(ReadOnlySpan<byte> start) => start[0] == 0x93 && start[1..].StartsWith("NUMPY"u8);

    private double Decode(Span<byte> bytes)
    {
        if (_isBigEndian)
        {
            bytes.Reverse();
        }

        return (_kind, _size) switch
        {
            ('f', 8) => BinaryPrimitives.ReadDoubleLittleEndian(bytes),
            ('f', 4) => BinaryPrimitives.ReadSingleLittleEndian(bytes),
            ('f', _) => (double)BinaryPrimitives.ReadHalfLittleEndian(bytes),
            ('i', 8) => BinaryPrimitives.ReadInt64LittleEndian(bytes),
            ('i', 4) => BinaryPrimitives.ReadInt32LittleEndian(bytes),
            ('i', 2) => BinaryPrimitives.ReadInt16LittleEndian(bytes),
            ('i', _) => (sbyte)bytes[0],
            (_, 8) => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
            (_, 4) => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            (_, 2) => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
            _ => bytes[0],
        };
    }

    [GeneratedRegex("'descr': *'([<>|=])([iu][1248]|f[248]|b1)'")]
    private static partial Regex TypeOfValues();

    [GeneratedRegex(@"'shape': *\((?:([0-9]{1,9})L?(?:, *|(?=\))))*\)")]
    private static partial Regex Sizes();
}
