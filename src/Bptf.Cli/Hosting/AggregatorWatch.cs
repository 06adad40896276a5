using System.Diagnostics.Metrics;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Status;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Bptf.Cli.Hosting;

internal static class AggregatorWatchRegistration
{
    /// <param name="needsAggregator">False without Kafka, where one-off commands may fill the store.</param>
    public static void AddAggregatorWatch(this IServiceCollection services, bool needsAggregator) => services
        .AddSingleton(provider => ActivatorUtilities.CreateInstance<AggregatorWatch>(provider, needsAggregator))
        .AddHostedService(provider => provider.GetRequiredService<AggregatorWatch>())
        .AddHealthChecks().AddCheck<AggregatorWatch>("aggregator");
}

/// <summary>Keeps a Trainer from looking healthy while nothing writes to its store.</summary>
internal sealed partial class AggregatorWatch(
    bool needsAggregator, Store store, TimeProvider time, ILogger<AggregatorWatch> log)
    : BackgroundService, IHealthCheck
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    private static readonly Gauge<int> Unfed = new Meter("Bptf.Trainer").CreateGauge<int>(
        "bptf.store.unfed", description: "1 while no Aggregator writes to this Trainer's store.");

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(
            IsFed() ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy("No Aggregator writes to the store."));

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The first look comes after an interval, in which workers that were started together have all come up.
        using var timer = new PeriodicTimer(Interval, time);
        var wasFed = true;
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            var isFed = IsFed();
            Unfed.Record(isFed ? 0 : 1);
            if (wasFed && !isFed)
            {
                LogUnfed(store.Root);
            }
            else if (isFed && !wasFed)
            {
                LogFed(store.Root);
            }

            wasFed = isFed;
        }
    }

    private bool IsFed()
    {
        try
        {
            return RunningRoles.Read(store).Contains(RunningRoles.Aggregator)
                || (!needsAggregator && store.Feeds().Count > 0);
        }
        catch (Exception error) when (BptfException.IsExpected(error))
        {
            return false;
        }
    }

    [LoggerMessage(
        LogLevel.Error,
        "No Aggregator writes to {Store}, so this Trainer gets no new events. Start one on the same folder, or add " +
        "the aggregator role here, with a kafka.group of this store's own.")]
    private partial void LogUnfed(string store);

    [LoggerMessage(LogLevel.Information, "Events reach {Store} now.")]
    private partial void LogFed(string store);
}
