using Bptf.Ingestor.Pulling.Downloads;

namespace Bptf.Ingestor.Pulling.Sources;

/// <param name="Ingested">Whether Dataverse rewrote it, and so serves the listed bytes only on request.</param>
internal sealed record DataverseFile(long Id, string Name, Listing Listing, bool Ingested)
{
    public string Address => $"api/access/datafile/{Id}{(Ingested ? "?format=original" : "")}";
}

/// <summary>Lists the files of a Dataverse dataset.</summary>
internal static class DataverseListing
{
    private const int PageSize = 1000;
    private const int MostFiles = 100_000;

    public static async Task<IReadOnlyList<DataverseFile>> ReadAsync(
        string dataset, Downloader downloader, CancellationToken cancellation)
    {
        var query = $"persistentId={Uri.EscapeDataString(dataset).Replace("%3A", ":").Replace("%2F", "/")}";
        Dataset? whole = null;
        try
        {
            var path = $"api/datasets/:persistentId/?{query}";
            whole = (await downloader.JsonAsync<Answer<Dataset>>(path, cancellation)).Data;
        }
        catch (PublisherException error) when (error.Fault == Fault.Absent)
        {
            // The list of files may be there all the same.
        }

        var entries = whole?.LatestVersion?.Files is [_, ..] files
            ? files
            : await ReadPagesAsync(whole?.Id, query, downloader, cancellation);
        return [.. entries.Where(entry => entry?.DataFile is not null).Select(FileOf).DistinctBy(file => file.Id)];
    }

    private static async Task<List<Entry>> ReadPagesAsync(
        long? id, string query, Downloader downloader, CancellationToken cancellation)
    {
        var (entries, seen) = (new List<Entry>(), new HashSet<long?>());
        var (dataset, rest) = id is null ? (":persistentId", $"&{query}") : ($"{id}", "");
        while (entries.Count < MostFiles)
        {
            // A server may send fewer than the limit, or ignore the offset and send all of them each time.
            var page = await downloader.JsonAsync<Answer<List<Entry>>>(
                $"api/datasets/{dataset}/versions/:latest-published/files" +
                $"?limit={PageSize}&offset={entries.Count}{rest}",
                cancellation);
            var fresh = page.Data?.Count(entry => seen.Add(entry?.DataFile?.Id)) ?? 0;
            entries.AddRange(page.Data ?? []);
            if (fresh == 0 && seen.Count < page.TotalCount)
            {
                throw new PublisherException(Fault.Refused, $"it ends after {seen.Count} of {page.TotalCount} files");
            }

            if (fresh == 0 || entries.Count >= page.TotalCount)
            {
                break;
            }
        }

        return entries;
    }

    private static DataverseFile FileOf(Entry entry)
    {
        var file = entry.DataFile!;
        var md5 = file.Md5 is { Length: > 0 }
            ? file.Md5 : file.Checksum is { Type: "MD5" } checksum ? checksum.Value : null;
        var ingested = !string.IsNullOrEmpty(file.OriginalFileFormat);
        var size = ingested ? file.OriginalFileSize : file.Filesize;
        return new(file.Id, entry.Label ?? file.Filename ?? "", new(size, md5, SizeSuffices: ingested), ingested);
    }

    private sealed record Answer<T>(T? Data, long? TotalCount);

    private sealed record Dataset(long? Id, DatasetVersion? LatestVersion);

    private sealed record DatasetVersion(List<Entry>? Files);

    private sealed record Entry(string? Label, DataFile? DataFile);

    private sealed record DataFile(
        long Id,
        string? Filename,
        long? Filesize,
        string? Md5,
        Checksum? Checksum,
        string? OriginalFileFormat,
        long? OriginalFileSize);

    private sealed record Checksum(string? Type, string? Value);
}
