using System.IO.Compression;
using System.IO.Hashing;

namespace Bptf.Ingestor.Pulling.Downloads;

/// <summary>A zip carries checksums of its own, which vouch for it where no list does.</summary>
internal static class ZipCheck
{
    /// <summary>Several times the largest export. More than that is not worth inflating to find out.</summary>
    private const long MostBytes = 16L << 30;

    public static async Task<bool> IsSoundAsync(string path, CancellationToken cancellation)
    {
        using var file = File.OpenRead(path);
        try
        {
            using var zip = new ZipArchive(file);
            var room = MostBytes;
            foreach (var entry in zip.Entries)
            {
                if (entry.Length < 0 || (room -= entry.Length) < 0)
                {
                    return false;
                }

                var crc = new Crc32();
                using var content = entry.Open();
                await crc.AppendAsync(content, cancellation);
                if (crc.GetCurrentHashAsUInt32() != entry.Crc32)
                {
                    return false;
                }
            }

            return zip.Entries.Count > 0;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException)
        {
            return false;
        }
    }
}
