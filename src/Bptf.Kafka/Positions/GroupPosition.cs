using Bptf.Kafka.Messages;
using Confluent.Kafka;

namespace Bptf.Kafka.Positions;

/// <summary>How far the store and its group had come at one moment.</summary>
/// <param name="Timestamp">When the brokers were asked: all that they said is at least this new.</param>
internal sealed record GroupPosition(long Timestamp, Dictionary<TopicPartition, PartitionPosition> Partitions)
{
    public long Lag => Partitions.Values.Sum(partition => partition.Lag);

    public long LagOf(string topic) => Partitions.Where(one => one.Key.Topic == topic).Sum(one => one.Value.Lag);

    /// <summary>Whether the topic reaches as far as these offsets.</summary>
    public bool Holds(string topic, OffsetRange offsets) => offsets.Last < Find(topic, offsets)?.End;

    public bool HasPassed(string topic, OffsetRange offsets) => offsets.Last < Find(topic, offsets)?.Next;

    /// <summary>All offsets that the topic holds.</summary>
    public List<OffsetRange> OffsetsOf(string topic) =>
    [
        .. Partitions
            .Where(one => one.Key.Topic == topic && one.Value.Start < one.Value.End)
            .Select(one => new OffsetRange(one.Key.Partition, one.Value.Start, one.Value.End - 1)),
    ];

    private PartitionPosition? Find(string topic, OffsetRange offsets) =>
        Partitions.GetValueOrDefault(new(topic, offsets.Partition));
}

/// <param name="Start">The offset of the oldest message that the log holds.</param>
/// <param name="End">The offset after its newest.</param>
internal sealed record PartitionPosition(long Start, long End, ResumePoint Resume)
{
    /// <summary>An offset beyond the end is one of a log that was then cut or deleted, and says nothing.</summary>
    public long Next => Resume.Offset <= End ? Resume.Offset : 0;

    public long Lag => Math.Max(0, End - Math.Max(Next, Start));
}
