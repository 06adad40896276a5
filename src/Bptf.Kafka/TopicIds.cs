using Confluent.Kafka;

namespace Bptf.Kafka;

/// <summary>
/// Asks for the id that tells a topic from an earlier one of its name. The client asks only a cluster's controller,
/// which some clusters do not have, so one that has never answered gets little time and is seldom asked.
/// </summary>
internal sealed class TopicIds(SharedProducer producer, KafkaOptions options)
{
    private const long RestMilliseconds = 60_000;

    private static readonly TimeSpan FirstTimeout = TimeSpan.FromSeconds(1);

    private volatile bool _hasAnswered;
    private long _restUntil;

    /// <returns>Null where the brokers give no ids, as before Kafka 2.8.</returns>
    /// <exception cref="KafkaException">They have stopped answering, or do not know the topic.</exception>
    public string? Of(string topic)
    {
        if (!_hasAnswered && Environment.TickCount64 < _restUntil)
        {
            return null;
        }

        try
        {
            var answer = producer.Request(admin => admin.DescribeTopicsAsync(
                TopicCollection.OfTopicNames([topic]),
                new() { RequestTimeout = _hasAnswered ? options.Timeout : FirstTimeout }));
            _hasAnswered = true;
            var id = answer.TopicDescriptions[0].TopicId;
            return id is null || (id.MostSignificantBits == 0 && id.LeastSignificantBits == 0) ? null : id.ToString();
        }
        catch (KafkaException error) when (!_hasAnswered && error.Error.Code == ErrorCode.Local_TimedOut)
        {
            _restUntil = Environment.TickCount64 + RestMilliseconds;
            return null;
        }
    }
}
