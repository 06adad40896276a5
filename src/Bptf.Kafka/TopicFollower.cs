using Bptf.Kafka.Consuming;
using Bptf.Shared.Errors;
using Confluent.Kafka;

namespace Bptf.Kafka;

/// <param name="IsWholeTopic">Whether these are all that the topic holds, so that earlier ones may be gone.</param>
public sealed record TopicNews(bool IsWholeTopic, IReadOnlyList<Message<string?, byte[]?>> Messages);

/// <summary>Reads a small topic from its start, and later what it has gained. It joins no group.</summary>
public sealed class TopicFollower(KafkaConnection kafka, string topic)
{
    private Bookmark? _bookmark;

    private TimeSpan Timeout => kafka.Options.Timeout;

    /// <exception cref="TopicRefusedException">This user may not read or create the topic.</exception>
    /// <exception cref="BptfException">The brokers do not answer.</exception>
    public async Task<TopicNews> ReadAsync(CancellationToken cancellation)
    {
        var partitions = await kafka.Topics.RequirePartitionsAsync(topic, cancellation);
        var last = _bookmark;
        try
        {
            var reading = KafkaClients.OnOwnThread(() => Read(partitions, last));
            (var news, _bookmark) = await reading.WaitAsync(cancellation);
            return news;
        }
        catch (KafkaException error)
        {
            throw kafka.Failure(topic, error.Error);
        }
    }

    private (TopicNews, Bookmark) Read(List<TopicPartition> partitions, Bookmark? last)
    {
        var id = kafka.TopicIds.Of(topic);
        var settings = kafka.Clients.ConsumerSettings();
        settings.EnablePartitionEof = true;
        settings.FetchWaitMaxMs = 10;
        var client = kafka.Clients.Consumer(new ConsumerBuilder<string?, byte[]?>(settings));
        try
        {
            var ends = partitions.ToDictionary(partition => partition, partition => client.Ends(partition, Timeout));
            var goesOn = last is not null && last.TopicId == id
                && ends.All(one => last.IsContinuedBy(one.Key, one.Value));
            var unread = partitions
                .Select(one => new TopicPartitionOffset(one, goesOn ? last!.Ends[one].High : ends[one].Low))
                .Where(start => start.Offset < ends[start.TopicPartition].High);
            return (new(!goesOn, ReadUpTo(client, [.. unread], ends)), new(id, ends));
        }
        finally
        {
            kafka.Clients.Close(client);
        }
    }

    private List<Message<string?, byte[]?>> ReadUpTo(
        IConsumer<string?, byte[]?> client,
        List<TopicPartitionOffset> starts,
        Dictionary<TopicPartition, WatermarkOffsets> ends)
    {
        var messages = new List<Message<string?, byte[]?>>();
        var unfinished = starts.Select(start => start.TopicPartition).ToHashSet();
        client.Assign(starts);
        while (unfinished.Count > 0)
        {
            var result = Poll(client);
            if (result.IsPartitionEOF || result.Offset >= ends[result.TopicPartition].High)
            {
                unfinished.Remove(result.TopicPartition);
            }
            else
            {
                messages.Add(result.Message);
            }
        }

        return messages;
    }

    private ConsumeResult<string?, byte[]?> Poll(IConsumer<string?, byte[]?> client)
    {
        while (true)
        {
            try
            {
                return client.Consume(Timeout) ?? throw new KafkaException(ErrorCode.Local_TimedOut);
            }
            catch (ConsumeException error) when (error.Error.Code == ErrorCode.GroupAuthorizationFailed)
            {
                // The client looks for its group although it joins none, and reads on without.
            }
        }
    }

    private sealed record Bookmark(string? TopicId, Dictionary<TopicPartition, WatermarkOffsets> Ends)
    {
        /// <summary>Whether a partition has only grown.</summary>
        public bool IsContinuedBy(TopicPartition partition, WatermarkOffsets now) =>
            Ends.TryGetValue(partition, out var then) && now.Low == then.Low && now.High >= then.High;
    }
}
