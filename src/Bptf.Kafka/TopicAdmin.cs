using System.Collections.Concurrent;
using Bptf.Shared.Errors;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;

namespace Bptf.Kafka;

/// <summary>Finds topics, and creates those that are missing where the brokers allow it.</summary>
internal sealed partial class TopicAdmin(
    SharedProducer producer, KafkaClients clients, KafkaOptions options, ILogger log)
{
    private const int CompactedSegmentMilliseconds = 6 * 3_600_000;

    private readonly Dictionary<string, Task> _lookups = [];
    private readonly ConcurrentDictionary<string, bool> _warnedOf = [];

    // Brokers that did not create one topic on request may create them on first use, which is tried first from then on.
    private bool _creatingFailed;

    /// <exception cref="BptfException">The brokers cannot be reached, or the topic cannot be had.</exception>
    public Task RequireAsync(string topic, CancellationToken cancellation)
    {
        lock (_lookups)
        {
            if (!_lookups.TryGetValue(topic, out var lookup) || lookup.IsFaulted)
            {
                lookup = Task.Run(() => CreateIfMissingAsync(topic), CancellationToken.None);
                _lookups[topic] = lookup;
            }

            return lookup.WaitAsync(cancellation);
        }
    }

    /// <summary>Has the next <see cref="RequireAsync"/> look for the topic again.</summary>
    public void Forget(string topic)
    {
        lock (_lookups)
        {
            if (_lookups.TryGetValue(topic, out var lookup) && lookup.IsCompleted)
            {
                _lookups.Remove(topic);
            }
        }
    }

    /// <exception cref="BptfException">The brokers cannot be reached, or do not show the topic.</exception>
    public List<TopicPartition> PartitionsOf(string topic)
    {
        var found = Describe(topic);
        if (found.Error.IsError)
        {
            Forget(topic);
            throw Unusable(topic, found.Error);
        }

        return found.Partitions.ConvertAll(partition => new TopicPartition(topic, partition.PartitionId));
    }

    /// <summary>Like <see cref="PartitionsOf"/>, but first makes a topic again that has been deleted.</summary>
    public async Task<List<TopicPartition>> RequirePartitionsAsync(string topic, CancellationToken cancellation)
    {
        await RequireAsync(topic, cancellation);
        var found = await KafkaClients.OnOwnThread(() => Describe(topic)).WaitAsync(cancellation);
        if (found.Error.IsError)
        {
            Forget(topic);
            await RequireAsync(topic, cancellation);
        }

        return await KafkaClients.OnOwnThread(() => PartitionsOf(topic)).WaitAsync(cancellation);
    }

    /// <summary>What to ask a cluster of so many brokers for.</summary>
    public TopicSpecification Specify(string topic, int brokers)
    {
        var replicas = Math.Clamp(brokers, 1, options.Replicas);
        var configs = CompactionOf(topic);
        if (replicas >= 3)
        {
            // Without this, a leader whose followers lag acknowledges a message of which it has the only copy.
            configs["min.insync.replicas"] = "2";
        }

        return new()
        {
            Name = topic,
            NumPartitions = topic == options.EventsTopic ? options.Partitions : 1,
            ReplicationFactor = (short)replicas,
            Configs = configs.Count > 0 ? configs : null,
        };
    }

    /// <summary>Only closed segments are compacted, and by default one stays open for a week.</summary>
    private Dictionary<string, string> CompactionOf(string topic) =>
        topic == options.FiringTopic || topic == options.HeartbeatsTopic
            ? new() { ["cleanup.policy"] = "compact", ["segment.ms"] = $"{CompactedSegmentMilliseconds}" }
            : [];

    private BptfException Unusable(string topic, Error error)
    {
        var message = $"The Kafka topic {topic} cannot be used: {clients.Explain(error)}.";
        return error.Code == ErrorCode.TopicAuthorizationFailed
            ? new TopicRefusedException(message)
            : new BptfException(message);
    }

    private TopicMetadata Describe(string topic) =>
        producer.Ask(admin => admin.GetMetadata(topic, options.Timeout)).Topics[0];

    private async Task CreateIfMissingAsync(string topic)
    {
        // All topics are listed first, since asking for one may have the broker create it with a single partition.
        var cluster = producer.Ask(admin => admin.GetMetadata(options.Timeout));
        var found = cluster.Topics.Find(known => known.Topic == topic);
        if (found is null && _creatingFailed && Describe(topic) is { Error.IsError: false } createdOnUse)
        {
            found = createdOnUse;
        }

        if (found is null)
        {
            var refusal = TryCreate(Specify(topic, cluster.Brokers.Count));
            _creatingFailed = refusal is not null;
            found = await AwaitLeadersAsync(topic, refusal);
        }

        WarnOfFewReplicas(found);
    }

    /// <summary>A new topic takes a moment to get its leaders, and so does any on a broker that is starting.</summary>
    private async Task<TopicMetadata> AwaitLeadersAsync(string topic, Error? refusal)
    {
        var deadline = Environment.TickCount64 + (long)options.Timeout.TotalMilliseconds;
        while (true)
        {
            var found = Describe(topic);
            if (!found.Error.IsError)
            {
                return found;
            }

            if (found.Error.Code == ErrorCode.TopicAuthorizationFailed)
            {
                throw Unusable(topic, found.Error);
            }

            if (Environment.TickCount64 > deadline || refusal?.Code == ErrorCode.TopicAuthorizationFailed)
            {
                var creating = refusal is null ? "" : $", and creating it failed: {clients.Explain(refusal)}";
                var message = $"The Kafka topic {topic} cannot be used ({clients.Explain(found.Error)}){creating}. " +
                    "Create it, or name another in the kafka settings.";
                throw refusal is null ? new BptfException(message) : new TopicRefusedException(message);
            }

            await Task.Delay(200);
        }
    }

    /// <returns>Why it failed, or null.</returns>
    private Error? TryCreate(TopicSpecification topic)
    {
        try
        {
            return producer.Request<Error?>(async admin =>
            {
                await admin.CreateTopicsAsync([topic], new() { RequestTimeout = TimeSpan.FromSeconds(2) });
                return null;
            });
        }
        catch (KafkaException failure)
        {
            var error = (failure as CreateTopicsException)?.Results[0].Error ?? failure.Error;
            var dislikesReplicas = error.Code
                is ErrorCode.PolicyViolation or ErrorCode.InvalidReplicationFactor or ErrorCode.InvalidConfig;
            if (dislikesReplicas && topic.ReplicationFactor > 0)
            {
                // A managed cluster may insist on its own defaults.
                var configs = CompactionOf(topic.Name);
                configs.Remove("segment.ms");
                return TryCreate(new() { Name = topic.Name, NumPartitions = topic.NumPartitions, Configs = configs });
            }

            return error.Code == ErrorCode.TopicAlreadyExists ? null : error;
        }
    }

    private void WarnOfFewReplicas(TopicMetadata topic)
    {
        var replicas = topic.Partitions.Select(partition => partition.Replicas.Length).DefaultIfEmpty().Min();
        if (replicas > 0 && replicas < options.Replicas && _warnedOf.TryAdd(topic.Topic, true))
        {
            LogFewReplicas(topic.Topic, replicas, options.Replicas);
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The Kafka topic {Topic} has a replication factor of {Replicas}, not {Wanted}, so a broker's failure may " +
        "lose messages. Give it more replicas, or lower kafka.replicas to accept that.")]
    private partial void LogFewReplicas(string topic, int replicas, int wanted);
}
