using Bptf.Aggregator;
using Bptf.Kafka;
using Bptf.Shared.Transport;
using Bptf.Storage;

namespace Bptf.Cli.Commands;

/// <summary>The transport of a one-off command.</summary>
internal static class CommandTransport
{
    /// <summary>
    /// Does work that publishes events: to Kafka where the settings name brokers, or else into the store.
    /// </summary>
    public static async Task<T> PublishAsync<T>(this Invocation run, Store store, Func<IEventPublisher, Task<T>> work)
    {
        using var kafka = run.ConnectToKafka();
        return await (kafka is null
            ? LocalPublishing.InProcessAsync(store, work)
            : work(new KafkaPublisher(kafka, TimeProvider.System)));
    }
}
