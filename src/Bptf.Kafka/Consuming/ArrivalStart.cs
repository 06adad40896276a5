using Bptf.Kafka.Messages;
using Bptf.Storage;

namespace Bptf.Kafka.Consuming;

/// <summary>
/// When a store's Aggregators began to note arrivals, and how far the group had read by then. Version 1.0 noted none,
/// so an export that it had begun to read cannot be checked by counting.
/// </summary>
/// <param name="Committed">For each partition of the events topic, the next offset that the group needed.</param>
internal sealed record ArrivalStart(DateTimeOffset Time, Dictionary<int, long> Committed) : Document
{
    public static ArrivalStart ReadOrCreate(ConsumerContext context, Func<Dictionary<int, long>> askOffsets)
    {
        var path = context.Store.PathOf("arrivals", "start.json");
        var start = context.Store.Read<ArrivalStart>(path);
        if (start is null)
        {
            start = new(context.Time.GetUtcNow(), askOffsets());
            context.Store.Write(path, start);
        }

        return start;
    }

    public bool CameDuring(ExportMessage export) =>
        export.Started < Time
        && export.Offsets.Any(range => range.First < Committed.GetValueOrDefault(range.Partition));
}
