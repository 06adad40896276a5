using Bptf.Kafka.Consuming;
using Bptf.Kafka.Positions;
using Bptf.Shared.Errors;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace Bptf.Kafka;

/// <summary>
/// Keeps one Aggregator in its group. After any failure it leaves, and joins again to read on from the store's
/// positions. Those never pass what is durable, and the store ignores what it has, so that is always safe.
/// </summary>
public sealed partial class KafkaConsumer(
    KafkaConnection kafka, Store store, TimeProvider time, ILogger<KafkaConsumer> log)
    : IEventConsumer
{
    internal ConsumerTiming Timing { get; init; } = new();

    public async Task RunAsync(IEventSink sink, CancellationToken stopping)
    {
        using var givingUp = new CancellationTokenSource();
        using var countdown = stopping.Register(() => givingUp.CancelAfter(Timing.StopGrace));
        var health = new ConsumerHealth(Timing, time);
        kafka.ConsumerHealth = health;
        var context = new ConsumerContext(kafka, store, sink, health, Timing, time, log);
        var positions = new StorePositions(context);
        var lag = new LagWatcher(context, positions);

        var watching = KafkaClients.OnOwnThread(() => lag.Run(stopping));
        var consuming = StayInGroupAsync(context, positions, lag, stopping, givingUp.Token);

        // Before a stop, only a bug or a wrong setting ends either, and that must end the process.
        await await Task.WhenAny(watching, consuming);
        await consuming;
        await watching.WaitAsync(givingUp.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Whether trying again may help: the brokers or the disk failed, not the code or a setting.</summary>
    internal static bool MayPass(Exception error) =>
        error is KafkaException || (BptfException.IsExpected(error) && error is not UsageException);

    private async Task StayInGroupAsync(
        ConsumerContext context,
        StorePositions positions,
        LagWatcher lag,
        CancellationToken stopping,
        CancellationToken givingUp)
    {
        var retryDelay = new RetryDelay(Timing);
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await kafka.Topics.RequireAsync(kafka.Options.EventsTopic, stopping);
                await kafka.Topics.RequireAsync(kafka.Options.ExportsTopic, stopping);
                await KafkaClients.OnOwnThread(() =>
                {
                    using var member = new GroupMember(context, positions, lag);
                    member.Run(stopping, givingUp);
                }).WaitAsync(givingUp);
            }
            catch (OperationCanceledException) when (stopping.IsCancellationRequested)
            {
                // Whatever was not committed is read again at the next start.
            }
            catch (UsageException refusal)
            {
                context.Health.NoteFailure(refusal.Message);
                lag.Report();
                throw;
            }
            catch (Exception error) when (MayPass(error))
            {
                var reason = kafka.Clients.Explain(error);
                var delay = retryDelay.Next(healthyFor: context.Health.HealthyFor);
                context.Health.NoteFailure(reason);
                LogFailed(delay.TotalSeconds, reason);
                await Task.Delay(delay, time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "Aggregating failed, and goes on from the last commit in {Seconds} s: {Reason}")]
    private partial void LogFailed(double seconds, string reason);
}
