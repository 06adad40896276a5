using System.Buffers;
using System.IO.Hashing;
using System.Text.Json;
using Bptf.Ingestor.Reading.Text;
using Bptf.Shared;
using Bptf.Shared.Storage;

namespace Bptf.Ingestor.Reading;

/// <summary>A file's rejected rows, as the JSON Lines of its quarantine file.</summary>
internal sealed class Rejections
{
    private const int Shown = 5;
    private const int NameLength = 80;

    private readonly ArrayBufferWriter<byte> _lines = new();

    public long Count { get; private set; }

    public long Kept { get; private set; }

    /// <summary>The first few, each as file, line and cause.</summary>
    public List<string> First { get; } = [];

    public void Add(string file, long line, string reason, ReadOnlySpan<byte> row)
    {
        if (++Count <= Shown)
        {
            First.Add($"{file}:{line}: {reason}");
        }

        if (_lines.WrittenCount < Limits.QuarantineBytes)
        {
            var entry = new Entry(Store.FormatVersion, file, line, reason, Field.Decode(row));
            _lines.Write(JsonSerializer.SerializeToUtf8Bytes(entry, Json.Options));
            _lines.Write("\n"u8);
            Kept++;
        }
    }

    /// <summary>
    /// Writes the quarantine file. It is named for its content, so reading a file again adds no other.
    /// </summary>
    /// <returns>Its path, or null where no row was rejected.</returns>
    public string? Save(Store store, string fileName)
    {
        if (Count == 0)
        {
            return null;
        }

        var name = string.Concat(Path.GetFileName(fileName).Take(NameLength)
            .Select(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' ? c : '_'));
        var path =
            store.PathOf("quarantine", $"{name.TrimStart('.')}.{XxHash3.HashToUInt64(_lines.WrittenSpan):x16}.jsonl");
        store.Write(path, _lines.WrittenSpan);
        return path;
    }

    private sealed record Entry(int Version, string File, long Line, string Reason, string Row);
}
