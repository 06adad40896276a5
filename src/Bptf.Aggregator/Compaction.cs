using Bptf.Aggregator.Counting;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Storage;
using Bptf.Storage.Events;

namespace Bptf.Aggregator;

/// <summary>
/// Keeps a month's files few. The newest segments are merged once several of like size have gathered, so that each
/// event is rewritten rarely.
/// </summary>
internal static class Compaction
{
    private const int FanIn = 8;

    /// <summary>Bounds the time that a merge adds to a write.</summary>
    private const long MostBytes = 4 << 20;

    /// <returns>The segments to merge now, which may be none.</returns>
    public static List<Segment> Choose(List<Segment> segments)
    {
        var start = segments.Count;
        var bytes = 0L;
        while (start > 0)
        {
            var older = segments[start - 1];
            var isOfLikeSize = segments.Count - start < 2 || older.Bytes <= 2 * bytes;
            if (!isOfLikeSize || bytes + older.Bytes > MostBytes)
            {
                break;
            }

            bytes += older.Bytes;
            start--;
        }

        return segments.Count - start < FanIn ? [] : segments[start..];
    }

    /// <summary>The events of some segments, without the totals that others among them outrank.</summary>
    public static async IAsyncEnumerable<ReadOnlyMemory<CameoEvent>> ReadAsync(Store store, List<Segment> parts)
    {
        var totals = new Dictionary<CellKey, CameoEvent>();
        foreach (var part in parts)
        {
            var events = await store.Events.ReadAsync(part, withUrls: true);
            foreach (var total in events.Where(one => one.Id is null))
            {
                if (!totals.TryGetValue(total.Cell, out var other)
                    || TotalsAndLists.Outranks(total, other.Revision, other.Count))
                {
                    totals[total.Cell] = total;
                }
            }

            events.RemoveAll(one => one.Id is null);
            yield return events.ToArray();
        }

        yield return totals.Values.ToArray();
    }
}
