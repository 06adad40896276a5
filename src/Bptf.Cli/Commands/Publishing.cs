using Bptf.Aggregator;
using Bptf.Kafka;
using Bptf.Shared.Errors;
using Bptf.Shared.Transport;
using Bptf.Storage;

namespace Bptf.Cli.Commands;

/// <summary>The transport of a one-off command.</summary>
internal static class Publishing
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

    /// <summary>Does work whose events replace what their feeds hold on the days that they cover.</summary>
    /// <param name="isWhole">Says of the work's result whether its events are fit to replace anything.</param>
    /// <returns>The result, and what was replaced, or null where the store was left as it is.</returns>
    public static Task<(T Result, IReadOnlyList<ReplacedDays>? Replaced)> ReplaceAsync<T>(
        this Invocation run, Store store, Func<IEventPublisher, Task<T>> work, Func<T, bool> isWhole)
    {
        if (run.Settings.Kafka.IsOn)
        {
            throw new UsageException(
                "--replace does not go through Kafka, where older events of those days may still be on their way. " +
                "Once the Aggregators have caught up, run `bptf forget` on their store, and ingest without --replace.");
        }

        return LocalPublishing.ReplaceAsync(store, work, isWhole, run.Cancellation);
    }
}
