using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Microsoft.Extensions.Hosting;

namespace Bptf.Web.Queries;

/// <summary>Reads what the pages need before anyone asks, so that a first visit is as quick as a second.</summary>
internal sealed class CacheWarmer(StoreReaders readers, TimeProvider time) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(1), time);
        do
        {
            try
            {
                await WarmAsync(stoppingToken);
            }
            catch (Exception error) when (error is RequestException || BptfException.IsExpected(error))
            {
                // The page that needs the file will say what is wrong with it.
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private async Task WarmAsync(CancellationToken stopping)
    {
        foreach (var state in readers.Monitors.States().TakeWhile(_ => !stopping.IsCancellationRequested))
        {
            if (state.LastRefit is not null)
            {
                await readers.Briefings.ReadAsync([state], new(), at: null);
            }

            await readers.Monitors.ComponentsAsync(state);
            await readers.Counts.SeriesAsync(state, null, null);
            if (state.Monitor.Calendar.Size == StepSize.Day)
            {
                var newestDay = await readers.Events.ScopeAsync(new() { Monitor = state.Monitor.Name });
                await readers.Events.ReadAsync(newestDay, page: 1);
            }
        }

        await readers.Status.ReadAsync();
    }
}
