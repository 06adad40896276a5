using Polly;
using Polly.Timeout;

namespace Bptf.Delivery.Receivers;

/// <summary>The timeout and the retries that one message gets within a round.</summary>
/// <param name="hasOwnTimeouts">Whether an attempt limits its own time, and only the retries are wanted.</param>
internal sealed class MessageRetries(DeliveryOptions options, TimeProvider time, bool hasOwnTimeouts = false)
{
    /// <summary>The longest wait within a round. A longer one is left to the next round.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    private readonly ResiliencePipeline _pipeline = CreatePipeline(options, time, hasOwnTimeouts);

    /// <param name="send">One attempt. It fails with a <see cref="DeliveryException"/>.</param>
    /// <param name="via">Words on the proxy, which end the sentence about a timeout.</param>
    public async Task RunAsync(Func<CancellationToken, Task> send, string via, CancellationToken cancellation)
    {
        try
        {
            await _pipeline.ExecuteAsync(async token => await send(token), cancellation);
        }
        catch (TimeoutRejectedException)
        {
            throw new DeliveryException($"It did not answer within {options.Timeout.TotalSeconds} s{via}.");
        }
    }

    private static ResiliencePipeline CreatePipeline(DeliveryOptions options, TimeProvider time, bool hasOwnTimeouts)
    {
        var pipeline = new ResiliencePipelineBuilder { TimeProvider = time };
        if (options.Retries > 0)
        {
            pipeline.AddRetry(new()
            {
                MaxRetryAttempts = options.Retries,
                Delay = options.RetryDelay,
                MaxDelay = LongestWait,
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                DelayGenerator = attempt => new((attempt.Outcome.Exception as DeliveryException)?.RetryAfter),
                ShouldHandle = attempt => new(IsWorthRetrying(attempt.Outcome.Exception)),
            });
        }

        return (hasOwnTimeouts ? pipeline : pipeline.AddTimeout(options.Timeout)).Build();
    }

    private static bool IsWorthRetrying(Exception? error) => error switch
    {
        DeliveryException { Kind: FailureKind.Passing } failure => (failure.RetryAfter ?? TimeSpan.Zero) <= LongestWait,
        TimeoutRejectedException => true,
        _ => false,
    };
}
