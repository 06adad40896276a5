using Bptf.Kafka.Consuming;
using Bptf.Kafka.Publishing;
using Bptf.Shared.Errors;
using Confluent.Kafka;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;

namespace Bptf.Kafka;

/// <summary>A process's connection to the brokers. It sends messages, and says whether the process is ready.</summary>
public sealed class KafkaConnection : IHealthCheck, IDisposable
{
    private static readonly TimeSpan ResendPause = TimeSpan.FromSeconds(1);

    private readonly SharedProducer _producer;

    /// <exception cref="UsageException">librdkafka refuses a setting.</exception>
    public KafkaConnection(KafkaOptions options, ILoggerFactory logs)
    {
        var log = logs.CreateLogger<KafkaConnection>();
        Options = options;
        Clients = new(options, log);
        _producer = new(Clients, options);
        Topics = new(_producer, Clients, options, log);
        TopicIds = new(_producer, options);
    }

    public KafkaOptions Options { get; }

    internal KafkaClients Clients { get; }

    internal TopicAdmin Topics { get; }

    internal TopicIds TopicIds { get; }

    internal IProducer<byte[]?, byte[]?> Producer => _producer.Current;

    /// <summary>How this process's Aggregator fares, or null where it has none.</summary>
    internal ConsumerHealth? ConsumerHealth { get; set; }

    /// <summary>Completes once the brokers have the message.</summary>
    /// <exception cref="BptfException">They do not.</exception>
    public async Task SendAsync(string topic, Message<byte[]?, byte[]?> message, CancellationToken cancellation)
    {
        Task<Acknowledgements> SendOnceAsync() => EnqueueAsync(topic, 1, _ => message, cancellation);

        await Topics.RequireAsync(topic, cancellation);
        await ConfirmAsync(topic, await SendOnceAsync(), SendOnceAsync, cancellation);
    }

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken)
    {
        if (ConsumerHealth is { IsReady: false } consumer)
        {
            return HealthCheckResult.Unhealthy(consumer.Problem ?? "The Aggregator is joining its group.");
        }

        try
        {
            await Task.Run(() => _producer.Ask(admin => admin.GetMetadata(TimeSpan.FromSeconds(2))), cancellationToken);
            return HealthCheckResult.Healthy();
        }
        catch (BptfException error)
        {
            return HealthCheckResult.Unhealthy(error.Message);
        }
    }

    public void Dispose() => _producer.Dispose();

    /// <summary>Hands messages to the producer, and waits only while its queue is full.</summary>
    /// <param name="messageAt">May fill the same message each time, since the producer copies it at once.</param>
    internal async Task<Acknowledgements> EnqueueAsync(
        string topic, int count, Func<int, Message<byte[]?, byte[]?>> messageAt, CancellationToken cancellation)
    {
        var acknowledgements = new Acknowledgements(count);
        Action<DeliveryReport<byte[]?, byte[]?>> onReport = acknowledgements.Add;
        var producer = Producer;
        var next = 0;
        while (next < count)
        {
            try
            {
                producer.Produce(topic, messageAt(next), onReport);
                next++;
            }
            catch (KafkaException full) when (full.Error.Code == ErrorCode.Local_QueueFull)
            {
                await Task.Delay(20, cancellation);
            }
            catch (KafkaException refusal)
            {
                acknowledgements.Fail(refusal.Error);
                break;
            }
        }

        return acknowledgements;
    }

    /// <summary>
    /// Waits until the brokers have some messages, and sends them again after a transient error. Every reader must
    /// expect repeats in any case.
    /// </summary>
    /// <exception cref="BptfException">The brokers do not take them.</exception>
    internal async Task<Acknowledgements> ConfirmAsync(
        string topic, Acknowledgements sent, Func<Task<Acknowledgements>> sendAgain, CancellationToken cancellation)
    {
        long? deadline = null;
        while (await sent.Outcome.WaitAsync(cancellation) is { } error)
        {
            deadline ??= Environment.TickCount64 + (long)(4 * Options.Timeout.TotalMilliseconds);
            if (!IsTransient(error) || Environment.TickCount64 > deadline)
            {
                throw Failure(topic, error);
            }

            Topics.Forget(topic);
            await Task.Delay(ResendPause, cancellation);
            try
            {
                await Topics.RequireAsync(topic, cancellation);
                sent = await sendAgain();
            }
            catch (BptfException) when (Environment.TickCount64 <= deadline)
            {
                // The broker is still starting.
            }
        }

        return sent;
    }

    /// <summary>A broker that has just started knows no topics, and the client takes its word for it.</summary>
    private static bool IsTransient(Error error) => error.Code
        is ErrorCode.UnknownTopicOrPart
        or ErrorCode.UnknownTopicId
        or ErrorCode.Local_UnknownTopic
        or ErrorCode.Local_UnknownPartition
        or ErrorCode.DuplicateSequenceNumber;

    internal BptfException Failure(string topic, Error error)
    {
        // The topic may have been deleted, so the next attempt looks for it again.
        Topics.Forget(topic);
        var message = $"Kafka at {Options.Brokers} cannot use the topic {topic}: {Clients.Explain(error)}.";
        return error.Code == ErrorCode.TopicAuthorizationFailed
            ? new TopicRefusedException(message)
            : new BptfException(message);
    }
}
