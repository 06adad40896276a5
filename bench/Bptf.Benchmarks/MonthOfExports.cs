using System.Diagnostics;
using Bptf.Aggregator;
using Bptf.Delivery;
using Bptf.Ingestor.Pulling;
using Bptf.Shared.Cameo;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Tests.Ingestor.Pulling;
using Bptf.Tests.Support;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Scheduling;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Benchmarks;

/// <summary>
/// One process that pulls each of GDELT 2.0's 96 exports a day from loopback, refits both default monitors after it
/// and delivers, for 30 days of a set clock.
/// </summary>
internal static class MonthOfExports
{
    private const int Days = 30;
    private const int ExportsPerDay = 96;
    private const int DaysPerRow = 5;

    public static async Task RunAsync()
    {
        using var folder = new TempFolder();
        using var stopping = new CancellationTokenSource();
        var store = Store.OpenOrCreate(folder["store"]);
        var clock = new SetClock { Now = new(2025, 7, 1, 0, 1, 0, default) };
        var transport = new InProcessTransport();
        var aggregating = transport.RunAsync(new ShardWriter(store), stopping.Token);

        var news = new Newsroom(isDaily: false, rows: 4);
        await using var publisher = new StandIn { Generate = news.Serve };
        var sources = new SourcesOptions { Gdelt2 = { BaseUrl = publisher.Url } };
        using var puller = new Puller(store, transport, sources, clock);
        var gdelt = Puller.Publishers(sources, clock).Single(source => source.Name == Feeds.Gdelt2);
        var ingestor = new ScheduledSource(gdelt, puller, store, clock, NullLogger.Instance);
        var schedule = new RefitSchedule(
            store, new(store, new Dictionary<string, MonitorOptions>()), clock, NullLogger<RefitSchedule>.Instance);
        using var delivery = new AlertDelivery(store, new(), clock, NullLoggerFactory.Instance);

        Console.WriteLine("day  refits  transitions  heap MB  resident MB  handles  files  store MB  CPU s");
        var start = clock.Now;
        for (var export = 1; export <= Days * ExportsPerDay; export++)
        {
            clock.Now = start + (export * news.Slot);
            if (export % (DaysPerRow * ExportsPerDay) == ExportsPerDay / 2)
            {
                news.AddClash(clock.Now, reports: 100);
            }

            news.PublishUpTo(clock.Now);
            await ingestor.PullIfDueAsync(default);
            publisher.Requests.Clear();

            // The first tick sees the change, and the second that it is over.
            await schedule.TickAsync(default);
            clock.Now += TrainerTiming.Tick;
            await schedule.TickAsync(default);
            await delivery.DeliverPendingAsync(default);
            if (export == ExportsPerDay || export % (DaysPerRow * ExportsPerDay) == 0)
            {
                Print(export / ExportsPerDay, store);
            }
        }

        await stopping.CancelAsync();
        await aggregating;
    }

    private static void Print(int day, Store store)
    {
        using var process = Process.GetCurrentProcess();
        var states = store.Monitors.ReadStates();
        var refits = states.Sum(state => int.Parse(state.LastRefit!.Model[..8], provider: null));
        var heap = GC.GetTotalMemory(forceFullCollection: true) / 1e6;
        var (files, megabytes) = Generated.SizeOf(store.Root);
        Console.WriteLine(
            $"{day,3}{refits,8}{states.Sum(state => state.Sequence),13}{heap,9:F1}{process.WorkingSet64 / 1e6,13:F0}" +
            $"{process.HandleCount,9}{files,7}{megabytes,10:F1}{process.TotalProcessorTime.TotalSeconds,7:F0}");
    }
}
