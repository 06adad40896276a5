using System.Buffers;
using System.Text.Json;
using Bptf.Reading.Text;
using Bptf.Shared;

namespace Bptf.Reading;

/// <summary>A file's rejected rows, as the JSON Lines of its quarantine file.</summary>
public sealed class Rejections
{
    private const int Shown = 5;
    private const int Version = 1;

    private readonly ArrayBufferWriter<byte> _lines = new();

    public long Count { get; private set; }

    public long Kept { get; private set; }

    /// <summary>The first few, each as file, line and cause.</summary>
    public List<string> First { get; } = [];

    public ReadOnlySpan<byte> Lines => _lines.WrittenSpan;

    public void Add(string file, long line, string reason, ReadOnlySpan<byte> row)
    {
        if (++Count <= Shown)
        {
            First.Add($"{file}:{line}: {reason}");
        }

        if (_lines.WrittenCount < FileLimits.QuarantineBytes)
        {
            var entry = new Entry(Version, file, line, reason, Field.Decode(row));
            _lines.Write(JsonSerializer.SerializeToUtf8Bytes(entry, Json.Options));
            _lines.Write("\n"u8);
            Kept++;
        }
    }

    private sealed record Entry(int Version, string File, long Line, string Reason, string Row);
}
