using Polly;
using Polly.CircuitBreaker;
using Polly.Timeout;

namespace Bptf.Ingestor.Pulling.Downloads;

/// <summary>
/// How one pull treats its publisher: retries with jitter, a circuit breaker, and a limit to each attempt.
/// </summary>
internal sealed class PublisherClient(string source, SourcesOptions options, TimeProvider time)
{
    /// <summary>The longest wait within a pull. A file that needs a longer one is left to the next.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    /// <summary>Ends a body that trickles, and so is never silent for long enough.</summary>
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromHours(2);

    private readonly ResiliencePipeline _lists = Retrying(source, options, time).AddTimeout(LongestAttempt).Build();

    private readonly ResiliencePipeline _exports = Retrying(source, options, time)
        .AddCircuitBreaker(new()
        {
            // More failures than all the downloads under way can have by themselves, and next to no success.
            MinimumThroughput = options.Concurrency * (options.Retries + 2),
            FailureRatio = 0.95,
            SamplingDuration = TimeSpan.FromMinutes(5),
            BreakDuration = BreakOf(options),
            ShouldHandle = attempt => new(attempt.Outcome.Exception
                is PublisherException { Fault: Fault.Failing or Fault.Refused } or TimeoutRejectedException),
        })
        .AddTimeout(LongestAttempt)
        .Build();

    /// <summary>Waits until an open circuit lets one request through.</summary>
    public Task AwaitBreakAsync(CancellationToken cancellation) =>
        Task.Delay(1.1 * BreakOf(options), time, cancellation);

    /// <summary>Lists stay out of the circuit breaker: a broken list says little of the files.</summary>
    public Task<T> GetListAsync<T>(Func<CancellationToken, Task<T>> attempt, CancellationToken cancellation) =>
        ExecuteAsync(_lists, attempt, cancellation);

    public Task<T> GetExportAsync<T>(Func<CancellationToken, Task<T>> attempt, CancellationToken cancellation) =>
        ExecuteAsync(_exports, attempt, cancellation);

    private static TimeSpan BreakOf(SourcesOptions options) =>
        TimeSpan.FromSeconds(Math.Max(0.5, 10 * options.RetryDelay.TotalSeconds));

    private static ResiliencePipelineBuilder Retrying(string source, SourcesOptions options, TimeProvider time)
    {
        var builder = new ResiliencePipelineBuilder { TimeProvider = time };
        return options.Retries == 0 ? builder : builder.AddRetry(new()
        {
            MaxRetryAttempts = options.Retries,
            Delay = options.RetryDelay,
            MaxDelay = LongestWait,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            DelayGenerator = attempt => new((attempt.Outcome.Exception as PublisherException)?.RetryAfter),
            ShouldHandle = attempt => new(attempt.Outcome.Exception is PublisherException { Retryable: true }),
            OnRetry = _ =>
            {
                PullMetrics.Retried(source);
                return default;
            },
        });
    }

    private static async Task<T> ExecuteAsync<T>(
        ResiliencePipeline pipeline, Func<CancellationToken, Task<T>> attempt, CancellationToken cancellation)
    {
        PublisherException? failure = null;
        try
        {
            return await pipeline.ExecuteAsync(
                async token =>
                {
                    try
                    {
                        return await attempt(token);
                    }
                    catch (PublisherException error)
                    {
                        failure = error;
                        throw;
                    }
                },
                cancellation);
        }
        catch (BrokenCircuitException)
        {
            throw failure ?? new(Fault.Untried, SourcePull.Untried);
        }
        catch (TimeoutRejectedException)
        {
            throw new PublisherException(Fault.Failing, $"it took longer than {LongestAttempt.TotalHours} hours");
        }
    }
}
