using Confluent.Kafka;

namespace Bptf.Kafka.Consuming;

/// <summary>Questions to the brokers, with the client's special values taken out of the answers.</summary>
internal static class OffsetQueries
{
    /// <summary>For each partition, the next offset that the group needs, or null without a commit.</summary>
    public static Dictionary<TopicPartition, long?> CommittedOffsets<T>(
        this IConsumer<Ignore, T> consumer, IEnumerable<TopicPartition> partitions, TimeSpan timeout) =>
        consumer.Committed(partitions, timeout)
            .ToDictionary(one => one.TopicPartition, one => one.Offset.IsSpecial ? (long?)null : one.Offset.Value);

    /// <summary>The first offset that is stamped later than a time, for each partition that has one.</summary>
    public static Dictionary<TopicPartition, long> FirstOffsetsAfter<T>(
        this IConsumer<Ignore, T> consumer, DateTimeOffset time, List<TopicPartition> partitions, TimeSpan timeout) =>
        consumer.OffsetsForTimes(partitions.Select(one => new TopicPartitionTimestamp(one, new(time))), timeout)
            .Where(one => !one.Offset.IsSpecial)
            .ToDictionary(one => one.TopicPartition, one => one.Offset.Value);

    /// <summary>The ends of a log. A broker that is no longer its leader may answer with negative ones.</summary>
    public static WatermarkOffsets Ends<TKey, TValue>(
        this IConsumer<TKey, TValue> consumer, TopicPartition partition, TimeSpan timeout)
    {
        var ends = consumer.QueryWatermarkOffsets(partition, timeout);
        return ends.Low.Value >= 0 && ends.High.Value >= 0
            ? ends
            : throw new KafkaException(ErrorCode.LeaderNotAvailable);
    }
}
