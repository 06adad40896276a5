using System.Runtime.CompilerServices;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Shared.Transport;

namespace Bptf.Aggregator;

/// <summary>The events of some batches that belong in one shard.</summary>
internal sealed class MonthBatch(string feed, DateOnly month)
{
    public string Feed => feed;

    public DateOnly Month => month;

    public int Count { get; private set; }

    /// <summary>The stretches of batches that hold the events, in order.</summary>
    public List<Stretch> Stretches { get; } = [];

    /// <summary>Sorts events by shard, the fullest first so that the threads end together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<MonthBatch> ByMonth(IReadOnlyList<EventBatch> batches)
    {
        var months = new Dictionary<(string, DateOnly), MonthBatch>();
        for (var batch = 0; batch < batches.Count; batch++)
        {
            var feed = batches[batch].Feed;
            var events = batches[batch].Events.Span;
            for (var start = 0; start < events.Length;)
            {
                var month = events[start].Date.FirstOfMonth();
                var nextMonth = month.AddMonths(1);
                var end = start + 1;
                while (end < events.Length && events[end].Date >= month && events[end].Date < nextMonth)
                {
                    end++;
                }

                if (!months.TryGetValue((feed, month), out var monthBatch))
                {
                    monthBatch = months[(feed, month)] = new(feed, month);
                }

                monthBatch.Stretches.Add(new(batch, start, end - start));
                monthBatch.Count += end - start;
                start = end;
            }
        }

        return [.. months.Values.OrderByDescending(monthBatch => monthBatch.Count)];
    }

    public void Copy(IReadOnlyList<EventBatch> batches, Span<CameoEvent> events)
    {
        var length = 0;
        foreach (var stretch in Stretches)
        {
            batches[stretch.Batch].Events.Span.Slice(stretch.Start, stretch.Length).CopyTo(events[length..]);
            length += stretch.Length;
        }
    }

    internal readonly record struct Stretch(int Batch, int Start, int Length);
}
