using System.IO.Compression;
using System.Text;

namespace Bptf.Tests.Support;

/// <summary>Writes GDELT's rows and files.</summary>
internal static class Gdelt
{
    /// <summary>An actor is its country, or its whole code, a slash, and its country.</summary>
    public static string Row(
        long id, string date, string sender = "FRA", string receiver = "DEU",
        string code = "042", int width = 61, string? added = null)
    {
        var row = new string?[width];
        (row[0], row[1], row[2], row[3]) = ($"{id}", date, date[..6], date[..4]);
        (row[5], row[7], row[15], row[17]) =
            (sender.Split('/')[0], sender.Split('/')[^1], receiver.Split('/')[0], receiver.Split('/')[^1]);
        (row[26], row[28]) = (code, code[..2]);
        row[width == 61 ? 59 : 56] = added ?? (width == 61 ? date + "120000" : width == 58 ? date : "20130203");
        row[^1] ??= $"https://example.org/{id}";
        return string.Join('\t', row) + "\n";
    }

    public static byte[] Zip(string name, string content)
    {
        var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            var entry = zip.CreateEntry(name);
            entry.LastWriteTime = new(2020, 1, 1, 0, 0, 0, default);
            using var stream = entry.Open();
            stream.Write(Encoding.UTF8.GetBytes(content));
        }

        return file.ToArray();
    }

    public static byte[] Gzip(byte[] content)
    {
        var file = new MemoryStream();
        using (var gzip = new GZipStream(file, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return file.ToArray();
    }
}
