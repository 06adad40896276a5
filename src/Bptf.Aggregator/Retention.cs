using Bptf.Shared;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Bptf.Aggregator;

/// <summary>The <c>events</c> settings.</summary>
public sealed class EventOptions : IValidatedOptions
{
    /// <summary>
    /// How many days events keep their URLs, which are nearly all of their size. The default is for ever. The rest of
    /// an event is always kept: its identity stops it from being counted again, and its roles take next to no room.
    /// </summary>
    public int? KeepDays { get; set; }

    public IEnumerable<(string Key, string Problem)> Problems() =>
        KeepDays is null or (>= 1 and <= 100_000) ? [] : [("keepDays", "must be from 1 to 100000")];
}

/// <summary>Once a day, thins old events and clears away what killed writers left half written.</summary>
internal sealed partial class Retention(Store store, EventOptions options, TimeProvider time, ILogger<Retention> logger)
    : BackgroundService
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    public async Task SweepAsync(CancellationToken cancellation)
    {
        // File times are the real clock's, and no live writer stages a file for a whole day.
        foreach (var leftover in store.Disk.List(store.Staging).Where(
            entry => entry.LastWriteTimeUtc < DateTime.UtcNow - Day))
        {
            if (leftover is DirectoryInfo folder)
            {
                folder.Delete(recursive: true);
            }
            else
            {
                store.Disk.Delete(leftover.FullName);
            }
        }

        if (options.KeepDays is not { } days)
        {
            return;
        }

        var firstKept = time.GetUtcNow().UtcDay().AddDays(-days).FirstOfMonth();
        foreach (var feed in store.Feeds())
        {
            foreach (var month in store.Events.Months(feed).Where(month => month < firstKept))
            {
                if (await MonthFiles.ChangeAsync(
                    store, feed, month, events => events.DropUrlsAsync(), cancellation) > 0)
                {
                    LogThinned(feed, month);
                }
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Day, time);
        do
        {
            try
            {
                await SweepAsync(stoppingToken);
            }
            catch (Exception error) when (BptfException.IsExpected(error))
            {
                LogFailed(error.Message);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Information, "Dropped the sources of the {Feed} events of {Month:yyyy-MM}.")]
    private partial void LogThinned(string feed, DateOnly month);

    [LoggerMessage(LogLevel.Warning, "Old events were not all thinned; the next try is in a day: {Reason}")]
    private partial void LogFailed(string reason);
}
