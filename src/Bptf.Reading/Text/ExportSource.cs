using System.Buffers;
using System.IO.Compression;
using Bptf.Reading.Formats;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Text;

/// <summary>
/// Finds the texts in a file, whatever its name: plain, gzip, zip, Parquet, JSON or a workbook.
/// </summary>
internal sealed class ExportSource : IDisposable
{
    private const int SmallZipBytes = 1 << 20;

    private readonly string _name;
    private readonly CancellationToken _cancellation;
    private readonly ScratchFiles _scratch;
    private string _path;
    private FileStream? _file;
    private ZipArchive? _zip;
    private byte[]? _smallZip;

    private ExportSource(ExportFile file, string scratchFolder, CancellationToken cancellation)
    {
        _name = file.Name;
        _path = file.Path;
        _scratch = new(scratchFolder);
        _cancellation = cancellation;
    }

    public List<TextSource> Members { get; private set; } = [];

    /// <summary>A notice for each hidden sheet, and each file in an archive, that is left out.</summary>
    public List<string> PassedOver { get; } = [];

    /// <param name="scratchFolder">Where a pipe is copied, and other formats are written as text.</param>
    public static ExportSource Open(ExportFile file, string scratchFolder, CancellationToken cancellation)
    {
        var source = new ExportSource(file, scratchFolder, cancellation);
        try
        {
            source.FindMembers();
            var converter = source.Converter(FileLimits.UnzippedBytes);
            source.Members = source.Members.ConvertAll(text => HivePartitions.Complete(text, file, converter));
            return source;
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        _zip?.Dispose();
        if (_smallZip is not null)
        {
            ArrayPool<byte>.Shared.Return(_smallZip);
            _smallZip = null;
        }

        _file?.Dispose();
        _scratch.Dispose();
    }

    private void FindMembers()
    {
        _file = _path == ExportFile.StandardInput ? null : OpenFile();
        if (_file is not { CanSeek: true })
        {
            Spool(_file ?? Console.OpenStandardInput());
            _file = OpenFile();
        }

        var magic = new byte[4];
        Guarded(() => _file.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false));
        var limit =
            Math.Clamp(_file.Length * FileLimits.Expansion, FileLimits.ExpansionFloor, FileLimits.UnzippedBytes);
        switch (magic)
        {
            case [(byte)'P', (byte)'K', < 9, < 9]:
                FindZipMembers(limit);
                break;
            case [(byte)'P', (byte)'A', (byte)'R', (byte)'1']:
                Members.Add(ParquetRows.Convert(_name, _file, Converter(FileLimits.UnzippedBytes)));
                break;
            case [0x1F, 0x8B, ..]:
                AddText(new(_name, () => Checked(new GZipStream(OpenFile(), CompressionMode.Decompress), limit)));
                break;
            default:
                AddText(
                    _file.Length > limit ? throw TooLarge(_name, limit) : new(_name, () => Checked(OpenFile(), limit)));
                break;
        }
    }

    private void AddText(TextSource text) =>
        Members.Add(JsonRows.Convert(text, Converter(FileLimits.UnzippedBytes)) ?? text);

    private TextConverter Converter(long limit) => new(_scratch, limit, _cancellation);

    /// <summary>
    /// The inflater asks for 8 KB at a time, and for a small export those calls cost more than the copy.
    /// </summary>
    private Stream WholeIfSmall(FileStream file)
    {
        var length = file.Length;
        if (length > SmallZipBytes)
        {
            return file;
        }

        _smallZip = ArrayPool<byte>.Shared.Rent((int)length);
        file.Position = 0;
        file.ReadExactly(_smallZip, 0, (int)length);
        return new MemoryStream(_smallZip, 0, (int)length, writable: false);
    }

    private void FindZipMembers(long limit)
    {
        var entries = Guarded(() => (_zip = new(WholeIfSmall(_file!), ZipArchiveMode.Read, leaveOpen: true)).Entries);
        if (entries.Count > FileLimits.ArchiveMembers)
        {
            throw new InputException(
                _name, null, $"it holds more than the limit of {FileLimits.ArchiveMembers:N0} files");
        }

        var isWorkbook = entries.Any(entry => entry.FullName == "[Content_Types].xml");
        var left = limit;
        foreach (var entry in entries.OrderBy(entry => entry.FullName, StringComparer.Ordinal))
        {
            if (entry.FullName == "mimetype")
            {
                throw new InputException(_name, null, "it is an OpenDocument file; save it as xlsx or CSV");
            }

            if (entry.Name.Length == 0)
            {
                continue;
            }

            if (entries.Count > 1 && !isWorkbook && ExportFile.IsPassedOver(entry.Name))
            {
                PassedOver.Add($"'{entry.FullName}' was passed over: {ExportFile.NameOfAnother}");
                continue;
            }
            if (entry.IsEncrypted)
            {
                throw new InputException(_name, null, "it is encrypted; unzip it first");
            }

            left -= entry.Length < 0 || entry.Length > left ? throw TooLarge(_name, limit) : entry.Length;
            var member = new TextSource(
                entries.Count == 1 ? _name : $"{_name}/{entry.FullName}",
                () => Checked(Guarded(entry.Open), entry.Length, entry.Crc32));
            if (isWorkbook)
            {
                Workbook.Check(_name, entry, member);
            }
            else if (entry.Name.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
            {
                // To look for JSON would open each of a publisher's many small files twice.
                Members.Add(member);
            }
            else
            {
                AddText(member with { IsOptional = entries.Count > 1 && ExportFile.MayBeOtherJson(entry.Name) });
            }
        }

        if (isWorkbook)
        {
            Members.AddRange(Workbook.Convert(
                _name, _file!, Converter(limit), sheet => PassedOver.Add($"'{sheet}' was passed over: it is hidden")));
        }
    }

    internal static InputException TooLarge(string name, long limit) => new(
        name,
        null,
        limit == FileLimits.UnzippedBytes
            ? $"it holds more than the limit of {limit >> 30} GB; split it"
            : $"it expands to more than the limit of {FileLimits.Expansion} times its size; " +
                "if it is sound, unzip it first");

    private void Spool(Stream pipe)
    {
        using var input = Checked(pipe, FileLimits.UnzippedBytes);
        var copy = _scratch.Create();
        _path = copy.Name;
        input.CopyTo(copy);
    }

    private CheckedStream Checked(Stream stream, long length, uint? crc = null) =>
        new(stream, _name, length, crc, _cancellation);

    private FileStream OpenFile()
    {
        try
        {
            return new(_path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(_name, null, error switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
                _ when Directory.Exists(_path) => "the folder holds no exports that can be read",
                UnauthorizedAccessException => "permission to read it is denied",
                _ => error.Message,
            }, error);
        }
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (CheckedStream.IsDamage(error))
        {
            throw CheckedStream.Damaged(_name, error);
        }
    }
}
