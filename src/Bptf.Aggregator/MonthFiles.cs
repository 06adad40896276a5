using Bptf.Aggregator.Counting;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Counts;
using Bptf.Storage.Events;
using Bptf.Storage.Status;

namespace Bptf.Aggregator;

/// <summary>
/// One feed's events and counts for one month, under a lease. The events are the truth and are written first; the
/// shard says which of them it has counted, so one that a crash left behind is noticed and counted again.
/// </summary>
internal sealed class MonthFiles
{
    private readonly Store _store;
    private readonly Lease _lease;
    private readonly string _feed;
    private readonly DateOnly _month;
    private readonly List<Segment> _segments;

    private MonthFiles(Store store, Lease lease, string feed, DateOnly month)
    {
        _store = store;
        _lease = lease;
        _feed = feed;
        _month = month;
        (_segments, var superseded) = store.Events.List(feed, month);
        superseded.ForEach(segment => lease.Delete(segment.Path));
    }

    public IReadOnlyList<Segment> Segments => _segments;

    /// <summary>The number of the month's last write.</summary>
    private long Last => LastWriteOf(_segments);

    private string ShardPath => _store.Counts.PathOf(_feed, _month);

    public static long LastWriteOf(IReadOnlyList<Segment> segments) => segments.Count > 0 ? segments[^1].Last : 0;

    /// <summary>Whether every write from the first to the last is in a segment.</summary>
    public static bool IsWhole(IReadOnlyList<Segment> segments) =>
        segments.Sum(segment => segment.Last - segment.First + 1) == LastWriteOf(segments);

    public static Task<T> ChangeAsync<T>(
        Store store, string feed, DateOnly month, Func<MonthFiles, Task<T>> change, CancellationToken cancellation) =>
        Lease.RunAsync(
            store, $"{feed}.{month.IsoMonth()}", lease => change(new(store, lease, feed, month)), cancellation);

    /// <param name="outcomes">Is filled with what becomes of each event.</param>
    /// <returns>How many were stored.</returns>
    public async Task<int> AddAsync(ReadOnlyMemory<CameoEvent> events, Memory<EventOutcome> outcomes, MonthCache cache)
    {
        cache.Check(_segments, FileStamp.Of(ShardPath));
        var cells = cache.Cells ?? await CountsAsync();
        var sifted = await new Deduplication(_segments, cache).SiftAsync(events, outcomes);
        if (!sifted.Fresh.IsEmpty)
        {
            var segment = await _store.Events.WriteAsync(_lease, _feed, _month, Last + 1, Last + 1, sifted.Fresh);
            _segments.Add(segment);
            cells = CountCell.Merge(cells, sifted.Gains);
            await WriteShardAsync(cells);
            cache.Remember(segment, SegmentSummary.Of(sifted.Fresh.Span), sifted.FreshIdentities);
        }

        var parts = Compaction.Choose(_segments);
        if (parts.Count > 0)
        {
            await SupersedeAsync(parts, Last, Compaction.ReadAsync(_store, parts));
        }

        cache.Remember(_segments, FileStamp.Of(ShardPath), cells);
        return sifted.Fresh.Length;
    }

    /// <summary>
    /// Puts other events, or none, in the place of those of some days. One rename does it, so a crash leaves all the
    /// old events or all the new.
    /// </summary>
    /// <returns>The sums of the counts of those days, before and after.</returns>
    public async Task<(long Removed, long Added)> ReplaceAsync(Predicate<DateOnly> days, CameoEvent[] events)
    {
        var before = await CountsAsync();
        var parts = await FromFirstHoldingAsync(days);
        var after = before;
        if (parts.Count > 0 || events.Length > 0)
        {
            await SupersedeAsync(parts, Last + 1, ReadWithoutAsync(parts, days).Append(events));
            after = await Recount.OfAsync(_store, _segments);
            await WriteShardAsync(after);
        }

        await DeleteIfEmptyAsync();
        return (SumOn(before), SumOn(after));

        long SumOn(CountCell[] cells) => cells.Where(cell => days(cell.Key.Date)).Sum(cell => cell.Count);
    }

    public Task WriteShardAsync(CountCell[] cells) =>
        _store.Counts.WriteAsync(_lease, _feed, _month, new(cells, Last));

    /// <summary>Puts empty segments in place of damaged and missing ones, and counts what is left.</summary>
    public async Task StartOverWithoutAsync(List<Segment> damaged)
    {
        var sound = _segments.Except(damaged).ToList();
        long[] ends = [0, .. sound.Select(segment => segment.Last)];
        long[] starts = [.. sound.Select(segment => segment.First), Last + 1];
        _segments.Clear();
        _segments.AddRange(sound);
        foreach (var (end, start) in ends.Zip(starts).Where(gap => gap.First + 1 < gap.Second))
        {
            _segments.Add(
                await _store.Events.WriteAsync(_lease, _feed, _month, end + 1, start - 1, Array.Empty<CameoEvent>()));
        }

        _segments.Sort((a, b) => a.First.CompareTo(b.First));
        await WriteShardAsync(await Recount.OfAsync(_store, _segments));
    }

    /// <summary>Drops the URLs of the month's events. All else stays, so that none is counted twice.</summary>
    /// <returns>How many segments were rewritten.</returns>
    public async Task<int> DropUrlsAsync()
    {
        var rewritten = 0;
        foreach (var segment in _segments)
        {
            if ((await _store.Events.ReadSummaryAsync(segment)).HasUrls)
            {
                var events = await _store.Events.ReadAsync(segment, withUrls: false);
                await _store.Events.WriteAsync(_lease, _feed, _month, segment.First, segment.Last, events.ToArray());
                rewritten++;
            }
        }

        return rewritten;
    }

    /// <summary>The month's counts. A shard that is behind its events, or damaged, is first made again.</summary>
    private async Task<CountCell[]> CountsAsync()
    {
        var shard = await ReadShardAsync();
        if (!IsWhole(_segments) || shard?.Through > Last)
        {
            // Counting again from what is left would lose counts without a word.
            throw new DamagedFileException(ShardPath, "some of the event segments behind it are missing");
        }

        if ((shard?.Through ?? 0) == Last)
        {
            return shard?.Cells ?? [];
        }

        var cells = await Recount.OfAsync(_store, _segments);
        await WriteShardAsync(cells);
        return cells;
    }

    private async Task<Shard?> ReadShardAsync()
    {
        try
        {
            return await _store.Counts.ReadAsync(_feed, _month);
        }
        catch (DamagedFileException) when (Last > 0)
        {
            return null;
        }
    }

    /// <summary>Writes one segment in the place of the newest ones, which count for nothing once it is there.</summary>
    private async Task SupersedeAsync(
        List<Segment> newest, long last, IAsyncEnumerable<ReadOnlyMemory<CameoEvent>> events)
    {
        var first = newest.Count > 0 ? newest[0].First : last;
        var merged = await _store.Events.WriteAsync(_lease, _feed, _month, first, last, events);
        newest.ForEach(segment => _lease.Delete(segment.Path));
        _segments.RemoveRange(_segments.Count - newest.Count, newest.Count);
        _segments.Add(merged);
    }

    /// <summary>The first segment that has an event on one of some days, and all after it.</summary>
    private async Task<List<Segment>> FromFirstHoldingAsync(Predicate<DateOnly> days)
    {
        for (var first = 0; first < _segments.Count; first++)
        {
            var events = await _store.Events.ReadForCountingAsync(_segments[first]);
            if (events.Count == 0 || events.Exists(one => days(one.Date)))
            {
                // An empty segment is taken in too, so that a month with nothing left ends as one segment.
                return _segments[first..];
            }
        }

        return [];
    }

    private async IAsyncEnumerable<ReadOnlyMemory<CameoEvent>> ReadWithoutAsync(
        List<Segment> segments, Predicate<DateOnly> days)
    {
        foreach (var segment in segments)
        {
            var events = await _store.Events.ReadAsync(segment, withUrls: true);
            events.RemoveAll(one => days(one.Date));
            yield return events.ToArray();
        }
    }

    private async Task DeleteIfEmptyAsync()
    {
        if (_segments is not [var only] || (await _store.Events.ReadSummaryAsync(only)).Rows > 0)
        {
            return;
        }

        // Were the segment to go before those it supersedes, or before the shard, they would be taken for current.
        _store.Disk.Sync(Path.GetDirectoryName(only.Path)!);
        _lease.Delete(ShardPath);
        _store.Disk.Sync(Path.GetDirectoryName(ShardPath)!);
        _lease.Delete(only.Path);
        _segments.Clear();
    }
}
