using Bptf.Shared.Cameo;
using Bptf.Shared.Events;

namespace Bptf.Aggregator;

/// <summary>Tells the events that a month has yet to store from those it has.</summary>
internal static class Deduplication
{
    /// <returns>The events to store, and for each one given, whether it adds nothing to the counts.</returns>
    public static async Task<(CameoEvent[] Fresh, bool[] IsDuplicate)> SiftAsync(
        List<CameoEvent> events, List<Segment> segments, EventSegments stored)
    {
        var unseen = new HashSet<(long Id, DateOnly Date)>(events.Count);
        var ids = new List<long>(events.Count);
        foreach (var one in events)
        {
            if (one.Id is { } id)
            {
                unseen.Add((id, one.Date));
                ids.Add(id);
            }
        }

        var sought = ids.ToArray();
        Array.Sort(sought);
        var table = new TableCells();
        foreach (var segment in segments)
        {
            unseen.ExceptWith(await stored.ReadIdentitiesAsync(segment, sought));
            if (sought.Length < events.Count)
            {
                table.AddRange(await stored.ReadAsync(segment, withUrls: false));
            }
        }

        var fresh = new List<CameoEvent>(unseen.Count);
        var isDuplicate = new bool[events.Count];
        for (var i = 0; i < events.Count; i++)
        {
            // A cell that repeats a total is stored all the same: its revision must outrank any that is still on its way.
            var (keep, counts) = events[i].Id is not { } id ? table.Add(events[i])
                : unseen.Remove((id, events[i].Date)) ? (true, true)
                : (false, false);
            isDuplicate[i] = !counts;
            if (keep)
            {
                fresh.Add(events[i]);
            }
        }

        return ([.. fresh], isDuplicate);
    }
}
