using System.Runtime.CompilerServices;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;

namespace Bptf.Aggregator.Counting;

/// <summary>The ids among some events in order, each with what its event adds to the counts.</summary>
internal sealed class SortedIds
{
    private readonly Identity[] _identities;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SortedIds(ReadOnlySpan<CameoEvent> events)
    {
        _identities = GC.AllocateUninitializedArray<Identity>(events.Length);
        for (var row = 0; row < events.Length; row++)
        {
            if (events[row].Id is { } id)
            {
                _identities[Count++] = new(id, events[row].Cell, (uint)events[row].Count, row);
            }
        }

        RadixSort.Sort(_identities.AsSpan(0, Count));
    }

    public int Count { get; }

    private ReadOnlySpan<Identity> Sorted => _identities.AsSpan(0, Count);

    public bool HasAnyBetween(long minId, long maxId)
    {
        var first = FirstFrom(minId);
        return first < Count && _identities[first].Id <= maxId;
    }

    /// <summary>Marks the rows whose id and date are among those stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MarkKnown(SortedIds stored, Verdict[] verdicts)
    {
        var known = stored.Sorted;
        var first = Count > 0 ? stored.FirstFrom(_identities[0].Id) : 0;
        foreach (ref readonly var arrival in Sorted)
        {
            while (first < known.Length && known[first].Id < arrival.Id)
            {
                first++;
            }

            for (var other = first; other < known.Length && known[other].Id == arrival.Id; other++)
            {
                if (known[other].Cell.Date == arrival.Cell.Date)
                {
                    verdicts[arrival.Row] = arrival.Against(known[other]);
                }
            }
        }
    }

    /// <summary>Of the rows that share an id and a date, marks all but the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MarkRepeated(Verdict[] verdicts)
    {
        var sorted = Sorted;
        for (var start = 0; start < sorted.Length;)
        {
            var end = start + 1;
            while (end < sorted.Length && sorted[end].Id == sorted[start].Id)
            {
                end++;
            }

            if (end - start > 1)
            {
                MarkRepeated(sorted[start..end], verdicts);
            }

            start = end;
        }
    }

    private static void MarkRepeated(ReadOnlySpan<Identity> sameId, Verdict[] verdicts)
    {
        // The events are of one month, so the day of the month stands for the date.
        Span<int> firstOfDay = stackalloc int[32];
        firstOfDay.Fill(-1);
        for (var at = 0; at < sameId.Length; at++)
        {
            ref var first = ref firstOfDay[sameId[at].Cell.Date.Day];
            if (first < 0)
            {
                first = at;
            }
            else if (verdicts[sameId[at].Row] == Verdict.New)
            {
                verdicts[sameId[at].Row] = sameId[at].Against(sameId[first]);
            }
        }
    }

    /// <summary>The place of the first id that is not below a given one.</summary>
    private int FirstFrom(long id) => ~Sorted.BinarySearch(new JustBelow(id));

    /// <summary>Equals no identity, so that a search for it ends before the first of several with its id.</summary>
    private readonly struct JustBelow(long id) : IComparable<Identity>
    {
        public int CompareTo(Identity other) => id <= other.Id ? -1 : 1;
    }

    private readonly record struct Identity(long Id, CellKey Cell, uint Count, int Row) : ISortKeyed
    {
        // Turning the sign bit makes negative ids sort first.
        public ulong SortKey => (ulong)(Id ^ long.MinValue);

        public Verdict Against(in Identity earlier) =>
            Cell == earlier.Cell && Count == earlier.Count ? Verdict.Duplicate : Verdict.Conflicting;
    }
}
