using System.Runtime.InteropServices;
using Bptf.Shared.Counts;
using Bptf.Storage;
using Bptf.Storage.Events;
using Bptf.Storage.Status;

namespace Bptf.Aggregator.Counting;

/// <summary>
/// What a writer knows of one month from its last write, so that the next need not read it again. Other processes
/// write too, so nothing here is used unless the files are as they were left.
/// </summary>
internal sealed class MonthCache(Store store)
{
    /// <summary>After so many writes that did not need them, a segment's identities are dropped.</summary>
    private const int IdleWrites = 4;

    private readonly Dictionary<Segment, Entry> _entries = [];
    private List<Segment> _segments = [];
    private FileStamp _shardStamp;
    private long _writes;

    /// <summary>The counts in the shard, where they are known.</summary>
    public CountCell[]? Cells { get; private set; }

    public TotalsAndLists? Tables { get; private set; }

    /// <summary>How many rows it holds in memory.</summary>
    public long Size =>
        (Cells?.Length ?? 0) + (Tables?.Size ?? 0) + _entries.Values.Sum(entry => (long)(entry.Identities?.Count ?? 0));

    /// <summary>Drops what no longer holds. The caller has the month's lease.</summary>
    public void Check(IReadOnlyList<Segment> segments, FileStamp shard)
    {
        if (shard != _shardStamp || !segments.SequenceEqual(_segments))
        {
            Cells = null;
            Tables = null;
        }
    }

    /// <summary>Notes how a write left the month.</summary>
    public void Remember(IReadOnlyList<Segment> segments, FileStamp shard, CountCell[] cells)
    {
        _segments = [.. segments];
        _shardStamp = shard;
        Cells = cells;
        _writes++;
        foreach (var (segment, entry) in _entries)
        {
            if (!_segments.Contains(segment))
            {
                _entries.Remove(segment);
            }
            else if (_writes - entry.LastNeeded > IdleWrites)
            {
                entry.Identities = null;
            }
        }
    }

    public void Remember(Segment written, SegmentSummary summary, SortedIds? identities) =>
        _entries[written] = new() { Summary = summary, Identities = identities, LastNeeded = _writes };

    public async ValueTask<SegmentSummary> SummaryOfAsync(Segment segment) =>
        EntryOf(segment).Summary ??= await store.Events.ReadSummaryAsync(segment);

    public async ValueTask<SortedIds> IdentitiesOfAsync(Segment segment)
    {
        var entry = EntryOf(segment);
        entry.LastNeeded = _writes;
        if (entry.Identities is null)
        {
            var events = await store.Events.ReadForCountingAsync(segment);
            entry.Identities = new(CollectionsMarshal.AsSpan(events));
        }

        return entry.Identities;
    }

    public async ValueTask<bool> MayHaveTotalsAsync(IReadOnlyList<Segment> segments)
    {
        foreach (var segment in segments)
        {
            if ((await SummaryOfAsync(segment)).MayHaveTotals)
            {
                return true;
            }
        }

        return false;
    }

    public async ValueTask<TotalsAndLists> TablesOfAsync(IReadOnlyList<Segment> segments)
    {
        if (Tables is null)
        {
            Tables = new();
            foreach (var segment in segments)
            {
                var summary = await SummaryOfAsync(segment);
                if (summary.MayHaveTotals || summary.HasListedEvents)
                {
                    Tables.AddRange(await store.Events.ReadForCountingAsync(segment));
                }
            }
        }

        return Tables;
    }

    private Entry EntryOf(Segment segment) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_entries, segment, out _) ??= new();

    private sealed class Entry
    {
        public SegmentSummary? Summary { get; set; }

        public SortedIds? Identities { get; set; }

        public long LastNeeded { get; set; }
    }
}
