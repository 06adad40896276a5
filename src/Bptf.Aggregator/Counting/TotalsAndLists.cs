using System.Runtime.InteropServices;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;

namespace Bptf.Aggregator.Counting;

/// <summary>
/// The counts that tables without ids give, whatever the order in which their rows arrive. A cell's total of the
/// highest revision holds, and replaces the listed events before it. Listed events after it are taken to be among
/// it, since both may come from the same data, unless the user said that they add.
/// </summary>
internal sealed class TotalsAndLists
{
    private readonly Dictionary<CellKey, Cell> _cells = [];

    /// <summary>How many cells and listed events it holds in memory.</summary>
    public int Size { get; private set; }

    public static bool Takes(in CameoEvent one) => one.Id is null || one.IsListed;

    /// <summary>Whether a total holds against another. The count settles a tie, so that any order ends alike.</summary>
    public static bool Outranks(in CameoEvent total, long revision, long count) =>
        total.Revision > revision || (total.Revision == revision && total.Count > count);

    public CountCell[] Counts() => CountCell.Sum([.. _cells.Select(cell => new CountCell(cell.Key, cell.Value.Count))]);

    /// <summary>Adds the totals and listed events among some events, and passes over the others.</summary>
    public void AddRange(List<CameoEvent> events)
    {
        foreach (ref readonly var one in CollectionsMarshal.AsSpan(events))
        {
            if (Takes(one))
            {
                Add(one);
            }
        }
    }

    public EventOutcome Add(in CameoEvent one)
    {
        ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(_cells, one.Cell, out var isKnown);
        cell ??= new();
        var before = cell.Count;
        Size += isKnown ? 0 : 1;
        if (one.Id is { } id)
        {
            Size++;
            cell.AddListed(new(id, one.Revision, one.Count, one.Adds));
            return new(Verdict.New, cell.Count - before);
        }

        if (!Outranks(one, cell.TotalRevision, cell.Total))
        {
            var isTheSame = one.Revision == cell.TotalRevision && one.Count == cell.Total;
            return new(isTheSame ? Verdict.Duplicate : Verdict.Outranked);
        }

        // A total that repeats the count is stored all the same: its revision must outrank any still on its way.
        cell.SetTotal(one.Revision, one.Count);
        return new(before == 0 ? Verdict.New : Verdict.Replacing, cell.Count - before);
    }

    /// <summary>Whether a listed event was stored without adding, in a cell where that makes a difference.</summary>
    public bool IsAmongATotal(in CameoEvent listed) =>
        _cells.TryGetValue(listed.Cell, out var cell) && cell.HasTotal && cell.IndexOfNotAdding(listed.Id!.Value) >= 0;

    private readonly record struct Listed(long Id, long Revision, long Count, bool Adds);

    private sealed class Cell
    {
        private List<Listed>? _notAdding;
        private List<Listed>? _adding;
        private long _among;
        private long _onTop;

        public long TotalRevision { get; private set; } = long.MinValue;

        public long Total { get; private set; }

        public bool HasTotal => TotalRevision > long.MinValue;

        public long Count => Math.Max(Total, _among) + _onTop;

        public int IndexOfNotAdding(long id) => _notAdding?.FindIndex(listed => listed.Id == id) ?? -1;

        public void SetTotal(long revision, long count)
        {
            TotalRevision = revision;
            Total = count;
            _among = _notAdding?.Sum(CountAfterTotal) ?? 0;
            _onTop = _adding?.Sum(CountAfterTotal) ?? 0;
        }

        public void AddListed(Listed listed)
        {
            if (!listed.Adds)
            {
                (_notAdding ??= new(1)).Add(listed);
                _among += CountAfterTotal(listed);
                return;
            }

            // An event that comes again to be added is the same event, and no longer among the total.
            var earlier = IndexOfNotAdding(listed.Id);
            if (earlier >= 0)
            {
                _among -= CountAfterTotal(_notAdding![earlier]);
                _notAdding.RemoveAt(earlier);
            }

            (_adding ??= new(1)).Add(listed);
            _onTop += CountAfterTotal(listed);
        }

        private long CountAfterTotal(Listed listed) => listed.Revision > TotalRevision ? listed.Count : 0;
    }
}
