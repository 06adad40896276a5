using Bptf.Shared.Articles;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Status;

namespace Bptf.Web.Queries;

/// <summary>What one source told on one day or, without an address, one pair's events that name no source.</summary>
internal sealed class SourceEvents(string? address, List<CountCell> cells)
{
    public string? Address { get; } = address;

    public List<CountCell> Cells { get; } = cells;

    public long Events { get; } = cells.Sum(cell => cell.Count);

    public Article Article { get; } = address is null ? Unsourced(cells[0].Key) : Article.Of(address);

    private static Article Unsourced(CellKey cell) =>
        new($"{cell.Date.Iso()} {Participants.Unordered(cell.Sender, cell.Receiver)}", null, null);
}

/// <summary>Splits each day's counts among their sources, so that the evidence always adds up to the counts.</summary>
internal sealed class SourceReader(Store store, FileCache cache, CountReader counts)
{
    private const long BytesPerSource = 800;

    /// <param name="days">In order.</param>
    public async Task<List<SourceEvents>> ReadAsync(EventScope scope, IReadOnlyList<DateOnly> days)
    {
        var feed = scope.Feed;
        var sources = new List<SourceEvents>();
        foreach (var month in days.GroupBy(Days.FirstOfMonth))
        {
            var version = VersionOf(feed, month.Key);

            // One pass over the segments serves every day that is not in the cache.
            ILookup<DateOnly, CameoEvent>? reported = null;
            await foreach (var (day, cells) in counts.ReadAsync(feed, month))
            {
                async Task<List<SourceEvents>> ReadDayAsync()
                {
                    reported ??= await ReportedAsync(scope, day, month.Max());
                    return Split(cells.ToArray().Where(cell => scope.Holds(cell.Key)), reported[day]);
                }

                var key = $"sources of {feed} on {day.Iso()}: {scope.CellsKey}";
                sources.AddRange(await cache.GetAsync(key, version, ReadDayAsync, SizeOf));
            }
        }

        return sources;
    }

    private static long SizeOf(List<SourceEvents> sources) => BytesPerSource * (1 + sources.Count);

    private static List<SourceEvents> Split(IEnumerable<CountCell> counted, IEnumerable<CameoEvent> reported)
    {
        // A table's cell may be stored several times, and only its last revision counts.
        var tableCells = reported.Where(one => one.Id is null)
            .GroupBy(one => one.Cell, (_, revisions) => revisions.MaxBy(one => (one.Revision, one.Count)))
            .Where(one => one.Count > 0);

        var byAddress = new Dictionary<string, List<CountCell>>();
        var told = new Dictionary<CellKey, long>();
        foreach (var one in reported.Where(one => one.Id is not null).Concat(tableCells))
        {
            if (!byAddress.TryGetValue(one.Url!, out var cells))
            {
                cells = byAddress[one.Url!] = [];
            }

            cells.Add(new(one.Cell, one.Count));
            told[one.Cell] = told.GetValueOrDefault(one.Cell) + one.Count;
        }

        var untold = new List<CountCell>();
        foreach (var (cell, count) in counted)
        {
            var rest = count - told.GetValueOrDefault(cell);
            if (rest > 0)
            {
                untold.Add(new(cell, rest));
            }
        }

        var byPair = untold.GroupBy(one => Participants.Unordered(one.Key.Sender, one.Key.Receiver));
        return
        [
            .. byAddress.Select(source => new SourceEvents(source.Key, source.Value)),
            .. byPair.Select(pair => new SourceEvents(null, [.. pair])),
        ];
    }

    private async Task<ILookup<DateOnly, CameoEvent>> ReportedAsync(EventScope scope, DateOnly first, DateOnly last)
    {
        var events = await store.Events.FindReportedAsync(scope.Feed, first, last, one => scope.Holds(one.Cell));
        return events.ToLookup(one => one.Date);
    }

    // Dropping old events' sources rewrites the segments and leaves the shard as it is.
    private (FileStamp Shard, long SegmentBytes) VersionOf(string feed, DateOnly month) =>
        (FileStamp.Of(store.Counts.PathOf(feed, month)), store.Events.List(feed, month).Live.Sum(one => one.Bytes));
}
