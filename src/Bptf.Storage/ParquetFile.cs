using System.Globalization;
using System.IO.Compression;
using Bptf.Shared.Errors;
using Parquet;
using Parquet.Schema;

namespace Bptf.Storage;

/// <summary>What count shards and event segments share: a version, encodings, and errors that name the file.</summary>
internal static class ParquetFile
{
    public const int GroupRows = 8192;

    private const string VersionKey = "bptf.version";

    /// <param name="write">Writes the row groups, and returns the notes for the footer.</param>
    public static async Task<ReadOnlyMemory<byte>> EncodeAsync(
        ParquetSchema schema, Func<ParquetWriter, Task<Dictionary<string, long>>> write)
    {
        var options = new ParquetOptions { CompressionLevel = CompressionLevel.Fastest };
        foreach (var column in schema.DataFields.Where(column => column.ClrType == typeof(ReadOnlyMemory<char>)))
        {
            options.ColumnEncodingHints[column.Name] = EncodingHint.Dictionary;
        }

        var content = new MemoryStream();
        await using (var file = await ParquetWriter.CreateAsync(schema, content, options))
        {
            var notes = await write(file);
            notes[VersionKey] = Store.FormatVersion;
            file.CustomMetadata =
                notes.ToDictionary(note => note.Key, note => note.Value.ToString(CultureInfo.InvariantCulture));
        }

        return content.GetBuffer().AsMemory(0, (int)content.Length);
    }

    /// <summary>Reads a file, or gives null where there is none.</summary>
    public static async Task<T?> ReadAsync<T>(Disk disk, string path, Func<ParquetReader, Task<T>> read)
        where T : class
    {
        await using var file = disk.OpenRead(path);
        try
        {
            if (file is null)
            {
                return null;
            }

            var options = new ParquetOptions { UseDateOnlyTypeForDates = true };
            await using var reader = await ParquetReader.CreateAsync(new BlockingStream(file), options);
            Store.RequireKnownVersion(path, (int)reader.Note(VersionKey));
            return await read(reader);
        }
        catch (Exception error) when (error is not (BptfException or OperationCanceledException))
        {
            // The library throws whatever the damage happens to cause.
            throw new DamagedFileException(path, error.Message, error);
        }
    }

    public static long Note(this ParquetReader reader, string key) =>
        long.Parse(reader.CustomMetadata[key], CultureInfo.InvariantCulture);

    /// <summary>A file hands each asynchronous read to another thread, which costs more than reading a page.</summary>
    private sealed class BlockingStream(Stream file) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length { get; } = file.Length;

        public override long Position { get => file.Position; set => file.Position = value; }

        public override int Read(Span<byte> buffer) => file.Read(buffer);

        public override int Read(byte[] buffer, int offset, int count) => file.Read(buffer, offset, count);

        public override int ReadByte() => file.ReadByte();

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            new(Read(buffer.Span));

        public override Task<int> ReadAsync(
            byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            Task.FromResult(Read(buffer, offset, count));

        public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

        public override void Flush()
        {
        }

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
