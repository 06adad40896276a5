using System.Threading.Channels;
using Bptf.Shared;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Status;
using Microsoft.Extensions.Logging;

namespace Bptf.Delivery.Sending;

/// <summary>Decides when one receiver gets its next round, and holds its lock meanwhile.</summary>
internal sealed class ReceiverWorker(
    Store store, IAlertReceiver receiver, PageLinks links, TimeProvider time, ILogger log)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(1);

    /// <summary>How much of the past a new receiver is sent.</summary>
    private static readonly TimeSpan FirstLookBack = TimeSpan.FromHours(24);

    private readonly ReceiverProgress _progress = new();
    private readonly DeliveryReporter _reporter = new(store, NameRule.Require(receiver.Name, "receiver"), time, log);

    private readonly Channel<bool> _wakes =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    public string Name => receiver.Name;

    public void Wake() => _wakes.Writer.TryWrite(true);

    public async Task RunAsync(CancellationToken stopping)
    {
        var backOff = PollInterval;
        while (true)
        {
            await DeliverAsync(stopping);
            if (_progress.Failure is null)
            {
                backOff = PollInterval;
                await WaitForNewsAsync(stopping);
            }
            else
            {
                await WaitAfterFailureAsync(backOff, stopping);
                backOff = Shorter(2 * backOff, LongestBackOff);
            }
        }
    }

    /// <returns>How the receiver stands, or null where another process holds its lock.</returns>
    public Task<DeliveryReport?> DeliverAsync(CancellationToken cancellation) =>
        TakeTurnAsync(maySend: !_progress.IsGone, cancellation);

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    /// <param name="maySend">False where only what is pending is to be counted.</param>
    private async Task<DeliveryReport?> TakeTurnAsync(bool maySend, CancellationToken cancellation)
    {
        try
        {
            using var turn = store.TryLock($"delivery.{Name}");
            return turn is null ? null : await RunRoundAsync(maySend, cancellation);
        }
        catch (Exception error) when (BptfException.IsExpected(error))
        {
            _progress.Failure = error;
            return _reporter.ReportStoreFailure(error, _progress.LastDelivery);
        }
    }

    private async Task<DeliveryReport> RunRoundAsync(bool maySend, CancellationToken cancellation)
    {
        var lastReport = _reporter.ReadLast();
        _progress.LastDelivery = lastReport?.LastDelivery;
        var outbox = new Outbox(store, Name, StartWithoutCursor(lastReport), time);
        var round = new DeliveryRound(store, receiver, links, outbox, _progress, time);
        if (maySend)
        {
            lastReport = _reporter.ReportPending(round.CountPending(), lastReport);
            try
            {
                _progress.Failure = null;
                await round.RunAsync(cancellation);
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                _progress.Failure = error;
                DeliveryMetrics.Count(Name, "failed");
            }
        }

        return _reporter.Report(round, _progress, lastReport);
    }

    /// <summary>A receiver that lost its cursor starts before it last was up to date, to miss nothing.</summary>
    private DateTimeOffset StartWithoutCursor(DeliveryReport? lastReport)
    {
        if (receiver.WantsHistory)
        {
            return DateTimeOffset.MinValue;
        }

        var now = time.GetUtcNow();
        DateTimeOffset[] candidates = [now, lastReport?.LastDelivery ?? now, lastReport?.FailingSince ?? now];
        return candidates.Min() - FirstLookBack;
    }

    private async Task WaitForNewsAsync(CancellationToken stopping)
    {
        using var timer = time.CreateTimer(_ => Wake(), null, PollInterval, Timeout.InfiniteTimeSpan);
        await _wakes.Reader.ReadAsync(stopping);
    }

    /// <summary>Leaves the receiver alone for a while, and meanwhile keeps the count of what waits for it.</summary>
    private async Task WaitAfterFailureAsync(TimeSpan backOff, CancellationToken stopping)
    {
        var retryAfter = (_progress.Failure as DeliveryException)?.RetryAfter ?? TimeSpan.Zero;
        var wait = retryAfter > backOff ? Shorter(retryAfter, LongestRetryAfter) : backOff;
        var waiting = Task.Delay(wait, time, stopping);
        while (await Task.WhenAny(waiting, Task.Delay(PollInterval, time, stopping)) != waiting)
        {
            await TakeTurnAsync(maySend: false, stopping);
        }

        await waiting;
    }
}
