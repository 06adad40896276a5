using System.Globalization;
using System.Runtime.InteropServices;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage.Counts;
using Parquet;

namespace Bptf.Storage.Events;

/// <summary>
/// A Parquet file of events. A month's writes are numbered from 1, and a segment holds those from
/// <paramref name="First"/> to <paramref name="Last"/>: one when it is new, several once merged.
/// </summary>
public sealed record Segment(string Path, long First, long Last, long Bytes)
{
    /// <summary>Tells it from an earlier file of the same name, so that a segment can be the key of a cache.</summary>
    public DateTime Written { get; init; }
}

/// <summary>The normalised events behind the counts: a few segments for each feed and month of event dates.</summary>
public sealed class EventSegments(Store store)
{
    public IReadOnlyList<DateOnly> Months(string feed) =>
        CountShards.MonthsOf(store.Disk.List(store.FeedFolder("events", feed)));

    /// <summary>A month's segments in order, and those left over from a merge, which a live one contains.</summary>
    public (List<Segment> Live, List<Segment> Superseded) List(string feed, DateOnly month)
    {
        var all = store.Disk.List(Folder(feed, month), "*.parquet").OfType<FileInfo>().Select(Parse).OfType<Segment>();
        List<Segment> live = [], superseded = [];
        foreach (var segment in all.OrderBy(s => s.First).ThenByDescending(s => s.Last))
        {
            (live is [.., var previous] && previous.Last >= segment.Last ? superseded : live).Add(segment);
        }

        return (live, superseded);
    }

    public Task<Segment> WriteAsync(
        Lease lease, string feed, DateOnly month, long first, long last, ReadOnlyMemory<CameoEvent> events) =>
        WriteAsync(lease, feed, month, first, last, new[] { events }.ToAsyncEnumerable());

    /// <summary>Writes a segment from one run of events after another, and holds none longer than it must.</summary>
    public async Task<Segment> WriteAsync(
        Lease lease,
        string feed,
        DateOnly month,
        long first,
        long last,
        IAsyncEnumerable<ReadOnlyMemory<CameoEvent>> events)
    {
        var content = await SegmentWriter.EncodeAsync(events);
        var path = Path.Combine(Folder(feed, month), $"{first:D8}-{last:D8}.parquet");
        lease.Replace(path, content.Span);
        return new(path, first, last, content.Length) { Written = File.GetLastWriteTimeUtc(path) };
    }

    /// <summary>What a segment holds, from its footer alone.</summary>
    public Task<SegmentSummary> ReadSummaryAsync(Segment segment) =>
        ReadAsync(segment, reader => Task.FromResult(SegmentReader.ReadSummary(reader)));

    public Task<List<CameoEvent>> ReadAsync(Segment segment, bool withUrls) =>
        ReadAsync(segment, withUrls, DateOnly.MinValue, DateOnly.MaxValue);

    /// <summary>A segment's events on a range of days.</summary>
    public Task<List<CameoEvent>> ReadAsync(Segment segment, bool withUrls, DateOnly first, DateOnly last) =>
        ReadAsync(segment, withUrls ? EventDetail.All : EventDetail.WithoutUrls, first, last);

    /// <summary>A segment's events with only what decides how they are counted.</summary>
    public Task<List<CameoEvent>> ReadForCountingAsync(Segment segment) =>
        ReadAsync(segment, EventDetail.Counting, DateOnly.MinValue, DateOnly.MaxValue);

    /// <summary>The matching events of a range of days that say where they were reported.</summary>
    public Task<List<CameoEvent>> FindReportedAsync(
        string feed, DateOnly first, DateOnly last, Predicate<CameoEvent> match) =>
        CollectAsync<List<CameoEvent>>(feed, first, last, summary => summary.HasUrls, (found, one) =>
        {
            if (one.Url is not null && match(one))
            {
                found.Add(one);
            }
        });

    /// <summary>The events of a range of days that have a URL or the number of a story, by day.</summary>
    public Task<Dictionary<DateOnly, List<CameoEvent>>> ReadSourcedAsync(string feed, DateOnly first, DateOnly last) =>
        CollectAsync<Dictionary<DateOnly, List<CameoEvent>>>(
            feed, first, last, summary => summary.HasUrls || summary.HasStories, (days, one) =>
            {
                if (one.Url is not null || one.Story != 0)
                {
                    (CollectionsMarshal.GetValueRefOrAddDefault(days, one.Date, out _) ??= []).Add(one);
                }
            });

    private async Task<T> CollectAsync<T>(
        string feed, DateOnly first, DateOnly last, Predicate<SegmentSummary> isWanted, Action<T, CameoEvent> add)
        where T : class, new()
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                var found = new T();
                var months = new StepCalendar(StepSize.Month).Steps(first, last);
                foreach (var segment in months.SelectMany(month => List(feed, month).Live))
                {
                    await ReadAsync(segment, async file =>
                    {
                        if (isWanted(SegmentReader.ReadSummary(file)))
                        {
                            var reader = new SegmentReader(file, EventDetail.All, first, last);
                            await reader.ForEachAsync(one => add(found, one));
                        }

                        return found;
                    });
                }

                return found;
            }
            catch (FileNotFoundException) when (attempt < 5)
            {
                // Readers hold no lease, and a writer has merged the segment into another.
            }
        }
    }

    private static Segment? Parse(FileInfo file) =>
        Path.GetFileNameWithoutExtension(file.Name).Split('-') is [var from, var to]
        && long.TryParse(from, CultureInfo.InvariantCulture, out var first)
        && long.TryParse(to, CultureInfo.InvariantCulture, out var last)
            ? new(file.FullName, first, last, file.Exists ? file.Length : 0) { Written = file.LastWriteTimeUtc }
            : null;

    private Task<List<CameoEvent>> ReadAsync(Segment segment, EventDetail detail, DateOnly first, DateOnly last) =>
        ReadAsync(segment, file => new SegmentReader(file, detail, first, last).ReadAsync());

    private async Task<T> ReadAsync<T>(Segment segment, Func<ParquetReader, Task<T>> read)
        where T : class =>
        await ParquetFile.ReadAsync(store.Disk, segment.Path, read)
        ?? throw new FileNotFoundException($"{segment.Path} is gone.");

    private string Folder(string feed, DateOnly month) =>
        Path.Combine(store.FeedFolder("events", feed), month.IsoMonth());
}
