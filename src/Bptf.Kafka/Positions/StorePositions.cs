using Bptf.Kafka.Consuming;
using Bptf.Kafka.Losses;
using Bptf.Storage;
using Bptf.Storage.Status;
using Confluent.Kafka;

namespace Bptf.Kafka.Positions;

/// <summary>Sets the store's positions beside the group's commits. Any thread may use it.</summary>
/// <remarks>
/// Aggregators before version 1.2 keep no positions, so the store adopts what they committed. Their status report shows
/// that they wrote to this store, and until when.
/// </remarks>
internal sealed class StorePositions(ConsumerContext context)
{
    private const string OlderReportName = "aggregators";

    private readonly Lock _lock = new();
    private readonly PositionFiles _files = new(context.Store, context.Options.Group);

    /// <summary>Whether an Aggregator of an earlier version has lately worked on this store.</summary>
    public bool HasOlderMember => File.Exists(OlderReportPath);

    private Store Store => context.Store;

    private KafkaOptions Options => context.Options;

    private string OlderReportPath => Store.ReportPath<ConsumerReport>(OlderReportName);

    /// <summary>Every partition of the events and exports topics.</summary>
    public List<TopicPartition> AskPartitions() =>
        [.. new[] { Options.EventsTopic, Options.ExportsTopic }.SelectMany(context.Kafka.Topics.PartitionsOf)];

    public Dictionary<TopicPartition, ResumePoint> Ask<T>(
        IConsumer<Ignore, T> client, IReadOnlyCollection<TopicPartition> partitions)
    {
        var topicIds = partitions.Select(partition => partition.Topic).Distinct()
            .ToDictionary(topic => topic, context.Kafka.TopicIds.Of);

        // Members write before they commit, so reading the commits first never makes a sound store look behind.
        var commits = client.CommittedOffsets(partitions, Options.Timeout);
        lock (_lock)
        {
            var points = commits.ToDictionary(
                commit => commit.Key,
                commit => ResumePoint.Of(topicIds[commit.Key.Topic], _files.Read(commit.Key), commit.Value));
            foreach (var topic in points.Where(point => point.Value.IsTopicNew).Select(point => point.Key.Topic))
            {
                new ReplacedTopics(context).Note(topic);
            }

            AdoptOlderCommits(client, points);
            _files.MarkAsKept();
            return points;
        }
    }

    public void Save(AssignedPartition partition) =>
        _files.Write(partition.Name, new(partition.Start.TopicId, partition.Committable));

    private void AdoptOlderCommits<T>(IConsumer<Ignore, T> client, Dictionary<TopicPartition, ResumePoint> points)
    {
        var report = new DamagedFiles(Store).Try(OlderReportPath, () => Store.Read<ConsumerReport>(OlderReportPath));
        var hasArrivals = Directory.Exists(ArrivalIndex.FolderIn(Store));

        // A backup need not hold the report. A store that never got a message has nothing to adopt.
        var wasWrittenByOlder = report is null ? hasArrivals && !_files.AreKept : report.Group == Options.Group;
        var behind = points.Where(point => point.Value.IsBehindGroup).Select(point => point.Key).ToList();
        if (wasWrittenByOlder && behind.Count > 0 && (hasArrivals || Store.Feeds().Count > 0))
        {
            // A store that was restored cannot hold what was published after its last report.
            var limits = report is null ? [] : client.FirstOffsetsAfter(report.Time, behind, Options.Timeout);
            foreach (var partition in behind)
            {
                var limit = limits.GetValueOrDefault(partition, long.MaxValue);
                points[partition] = Adopt(partition, points[partition], limit);
            }
        }

        if (HasOlderMember && report?.IsCurrent(context.Time.GetUtcNow()) != true)
        {
            Store.Disk.Delete(OlderReportPath);
        }
    }

    private ResumePoint Adopt(TopicPartition partition, ResumePoint point, long limit)
    {
        var next = Math.Min(point.Committed ?? 0, limit);
        if (next <= point.Stored)
        {
            return point;
        }

        if (partition.Topic == Options.ExportsTopic)
        {
            new MissingNotices(context).AssumeAllCame();
        }

        _files.Write(partition, new(point.TopicId, next));
        return point with { Stored = next };
    }
}
