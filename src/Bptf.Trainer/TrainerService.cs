using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Scheduling;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Bptf.Trainer;

public static class TrainerRegistration
{
    /// <summary>Adds the Trainer, which refits the monitors. It needs a store and a clock.</summary>
    public static IServiceCollection AddTrainer(
        this IServiceCollection services, IReadOnlyDictionary<string, MonitorOptions> monitors) =>
        services
            .AddSingleton(provider => new MonitorCatalog(provider.GetRequiredService<Store>(), monitors))
            .AddSingleton<RefitSchedule>()
            .AddHostedService<TrainerService>();
}

internal sealed partial class TrainerService(RefitSchedule schedule, TimeProvider time, ILogger<TrainerService> logger)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TrainerTiming.Tick, time);
        do
        {
            try
            {
                await schedule.TickAsync(stoppingToken);
            }
            catch (Exception error) when (BptfException.IsExpected(error))
            {
                LogUnreadable(error.Message);
                await Task.Delay(TrainerTiming.AfterFailure, time, stoppingToken);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Error, "The store cannot be read, and is tried again in a minute: {Reason}")]
    private partial void LogUnreadable(string reason);
}
