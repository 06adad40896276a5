using System.Buffers;
using System.Runtime.CompilerServices;
using Bptf.Reading.Coverage;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Time;
using Bptf.Shared.Transport;

namespace Bptf.Reading;

/// <summary>What a file holds for one feed.</summary>
public sealed class FeedPart(string feed, string fileName)
{
    /// <summary>Keeps a batch off the large object heap.</summary>
    public const int BatchEvents = 512;

    /// <summary>Marks a listed event that has been read, until it is given its id and its true revision.</summary>
    private const long Unranked = 1;

    private readonly Dictionary<CellKey, string> _cellUrls = [];

    /// <summary>It is pooled, since a list would grow anew for each of thousands of small exports.</summary>
    private CameoEvent[]? _batch;

    public string Feed => feed;

    /// <summary>How many single events have not been taken yet.</summary>
    public int Pending { get; private set; }

    public CoveredTime Time { get; } = new();

    /// <summary>Whether it has single events without ids.</summary>
    public bool HasListed { get; private set; }

    public bool HasTotals => Cells.Count > 0;

    /// <summary>A hash of its rows without ids, whatever their order.</summary>
    public long Fingerprint { get; private set; }

    /// <summary>The months in which it has single events without ids.</summary>
    public IEnumerable<DateOnly> ListedMonths => ListedDays.ToList().Select(day => day.Day.FirstOfMonth()).Distinct();

    internal CellTotals Cells { get; } = new(fileName);

    internal RowsPerDay ListedDays { get; } = new();

    /// <summary>Whether it has a total for a cell, once the file has been read.</summary>
    public bool HasTotalOf(CellKey cell) => Cells.Contains(cell);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Add(in CameoEvent one)
    {
        _batch ??= ArrayPool<CameoEvent>.Shared.Rent(BatchEvents);

        // One row may stand for several events, and so take a batch past its size.
        if (Pending == _batch.Length)
        {
            var larger = ArrayPool<CameoEvent>.Shared.Rent(2 * Pending);
            _batch.CopyTo(larger, 0);
            _batch = larger;
        }

        _batch[Pending++] = one;
    }

    /// <summary>Takes every row, counted or not, so that a file is the same file with and without --add.</summary>
    internal void AddToFingerprint(long hash) => Fingerprint += hash;

    internal void AddListed(CameoEvent one, long contentHash)
    {
        Add(one with { Id = contentHash, Revision = Unranked });
        ListedDays.Add(one.Date);
        HasListed = true;
    }

    internal void AddTotal(CellKey cell, long count, string? url)
    {
        Cells.Add(cell, count);
        if (url is not null && _cellUrls.Count < FileLimits.CellUrls)
        {
            _cellUrls.TryAdd(cell, url);
        }
    }

    internal EventBatch TakeBatch()
    {
        var batch = new EventBatch(feed, _batch.AsSpan(0, Pending).ToArray());
        ArrayPool<CameoEvent>.Shared.Return(_batch!, clearArray: true);
        _batch = null;
        Pending = 0;
        return batch;
    }

    internal IEnumerable<EventBatch> CellBatches(Func<string, DateOnly, long> revisionOf)
    {
        for (var start = 0; start < Cells.Count; start += BatchEvents)
        {
            var events = new CameoEvent[Math.Min(BatchEvents, Cells.Count - start)];
            for (var i = 0; i < events.Length; i++)
            {
                var (cell, count) = Cells[start + i];
                var code = CameoCode.OfAction(cell.Action);
                var url = _cellUrls.GetValueOrDefault(cell);
                var revision = revisionOf(feed, cell.Date);
                events[i] = new(null, cell.Date, cell.Sender, cell.Receiver, code, count, revision, url);
            }

            yield return new(feed, events);
        }
    }
}
