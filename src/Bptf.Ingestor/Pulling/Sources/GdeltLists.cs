using Bptf.Ingestor.Pulling.Downloads;

namespace Bptf.Ingestor.Pulling.Sources;

/// <summary>
/// What GDELT's lists say of a series. They only improve the checks: any of them may be absent or broken.
/// </summary>
internal sealed class GdeltLists(ExportSeries series, Downloader downloader)
{
    /// <summary>More than the three lines of a slot take in a master list.</summary>
    private const int BytesPerSlot = 512;

    private readonly Dictionary<long, Listing> _listings = [];

    public long? Newest => _listings.Count > 0 ? _listings.Keys.Max() : null;

    private string Stream => series == ExportSeries.Gdelt2Translated ? "-translation" : "";

    public Listing? Of(long number) => _listings.GetValueOrDefault(number);

    public async Task ReadSizesAndChecksumsAsync(CancellationToken cancellation)
    {
        var lists =
            await Task.WhenAll(FetchAsync("filesizes", null, cancellation), FetchAsync("md5sums", null, cancellation));
        Array.ForEach(lists, Add);
    }

    public async Task ReadLastUpdateAsync(CancellationToken cancellation) =>
        Add(await FetchAsync($"lastupdate{Stream}.txt", null, cancellation));

    /// <summary>Asks only for the end of the list, since all of it is far larger than a month of exports.</summary>
    public async Task ReadMasterListAsync(long slots, CancellationToken cancellation) =>
        Add(await FetchAsync($"masterfilelist{Stream}.txt", (slots + 96) * BytesPerSlot, cancellation));

    /// <summary>
    /// Whether a day's file is so much smaller than those around it that part of the day must be lacking.
    /// </summary>
    public bool LooksPartial(long number)
    {
        var sizes =
            Enumerable.Range(-7, 15).Select(offset => Of(number + offset)?.Size).OfType<long>().Order().ToList();
        return series.StartOf(number + 1) - series.StartOf(number) == TimeSpan.FromDays(1)
            && sizes.Count > 7 && Of(number)?.Size < sizes[sizes.Count / 2] / 3;
    }

    private async Task<IEnumerable<string>> FetchAsync(string list, long? tail, CancellationToken cancellation)
    {
        try
        {
            return await downloader.ListAsync($"{series.Folder}/{list}", tail, cancellation);
        }
        catch (PublisherException)
        {
            return [];
        }
    }

    /// <summary>A line has a size, a checksum or both, and then a name or a URL, whose host is not trusted.</summary>
    private void Add(IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            if (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [_, .., var url] fields
                && url.EndsWith(".zip", StringComparison.Ordinal)
                && series.NumberOf(url[(url.LastIndexOf('/') + 1)..]) is { } number)
            {
                var md5 = Array.Find(fields, field => field.Length == 32 && field.All(char.IsAsciiHexDigit));
                var size = fields[0] != md5 && long.TryParse(fields[0], out var bytes) ? bytes : Of(number)?.Size;
                _listings[number] = new(size, md5 ?? Of(number)?.Md5);
            }
        }
    }
}
