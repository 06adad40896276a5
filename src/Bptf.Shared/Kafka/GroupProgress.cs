using System.Diagnostics.Metrics;
using Bptf.Shared.Status;
using Bptf.Shared.Storage;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace Bptf.Shared.Kafka;

/// <summary>How far the whole group has come, by the brokers' word.</summary>
internal sealed class GroupProgress(
    IConsumer<Ignore, Reading> consumer, KafkaConnection kafka, Losses losses, Store store, TimeProvider time)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2), Heartbeat = TimeSpan.FromMinutes(1);

    private static readonly Gauge<long> Lag =
        KafkaConsumer.Meter.CreateGauge<long>("bptf.kafka.lag", description: "Messages that are not in the store yet.");

    private DateTimeOffset _due;
    private ConsumerReport? _reported;

    private KafkaOptions Options => kafka.Options;

    /// <summary>For each partition, the next offset that the group needs: 0 where it has committed none.</summary>
    public List<long> Committed(List<TopicPartition> partitions)
    {
        var found =
            consumer.Committed(partitions, Options.Timeout).ToDictionary(one => one.TopicPartition, one => one.Offset);
        return partitions.ConvertAll(partition => Math.Max(0, found[partition].Value));
    }

    /// <summary>
    /// Asked on the producer's connections: on the consumer's, each answer would wait behind a fetch.
    /// </summary>
    public List<WatermarkOffsets> Watermarks(List<TopicPartition> partitions)
    {
        List<Offset> Ask(OffsetSpec end)
        {
            var found = kafka.Request(admin => admin.ListOffsetsAsync(
                    partitions.Select(one => new TopicPartitionOffsetSpec { TopicPartition = one, OffsetSpec = end }),
                    new() { RequestTimeout = Options.Timeout, IsolationLevel = IsolationLevel.ReadUncommitted }))
                .ResultInfos.Select(info => info.TopicPartitionOffsetError)
                .ToDictionary(one => one.TopicPartition, one => one.Offset);

            // For a leader that did not answer, the client gives a negative offset and no error.
            return partitions.ConvertAll(one => found.GetValueOrDefault(one, Offset.Unset) is { Value: >= 0 } offset
                ? offset
                : throw new KafkaException(ErrorCode.LeaderNotAvailable));
        }

        return [.. Ask(OffsetSpec.Earliest()).Zip(
            Ask(OffsetSpec.Latest()), (low, high) => new WatermarkOffsets(low, high))];
    }

    /// <summary>The exports whose events are all in the store, whichever member put them there.</summary>
    public List<ExportMessage> Aggregated(List<ExportMessage> exports)
    {
        var partitions = PartitionsOf(Options.EventsTopic);
        var committed =
            partitions.Zip(Committed(partitions)).ToDictionary(one => one.First.Partition.Value, one => one.Second);
        return exports.FindAll(
            export => export.Offsets.All(range => range.Last < committed.GetValueOrDefault(range.Partition)));
    }

    /// <returns>
    /// The ends of each partition of the events topic, or null where they were measured a moment ago.
    /// </returns>
    public Dictionary<int, WatermarkOffsets>? MeasureIfDue()
    {
        var now = time.GetUtcNow();
        if (now < _due)
        {
            return null;
        }

        _due = now + Interval;
        List<TopicPartition> partitions = [.. PartitionsOf(Options.EventsTopic), .. PartitionsOf(Options.ExportsTopic)];
        var (committed, logs) = (Committed(partitions), Watermarks(partitions));
        var lag = logs.Zip(committed, (log, next) => Math.Max(0, log.High - Math.Max(next, log.Low))).Sum();
        Lag.Record(lag);
        var report = new ConsumerReport(Options.Group, now, lag, losses.Count());
        if (_reported is null || report with { Time = _reported.Time } != _reported || now - _reported.Time > Heartbeat)
        {
            store.Report("aggregators", _reported = report);
        }

        return partitions.Zip(logs).Where(one => one.First.Topic == Options.EventsTopic)
            .ToDictionary(one => one.First.Partition.Value, one => one.Second);
    }

    private List<TopicPartition> PartitionsOf(string topic) =>
        kafka.Describe(topic) is var known && known.Error.IsError
            ? throw kafka.Failure(topic, known.Error)
            : known.Partitions.ConvertAll(partition => new TopicPartition(topic, partition.PartitionId));
}
