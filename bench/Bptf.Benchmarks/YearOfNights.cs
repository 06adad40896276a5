using System.Diagnostics;
using Bptf.Aggregator;
using Bptf.Delivery;
using Bptf.Ingestor;
using Bptf.Ingestor.Synthetic;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Tests.Support;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Scheduling;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Benchmarks;

/// <summary>
/// One process that ingests, refits both default monitors, delivers and sweeps, for 365 nights of a set clock.
/// </summary>
internal static class YearOfNights
{
    private const int Nights = 365;

    public static async Task RunAsync()
    {
        using var folder = new TempFolder();
        using var stopping = new CancellationTokenSource();
        var (store, clock, transport) = (Store.OpenOrCreate(folder["store"]), new SetClock(), new InProcessTransport());
        var aggregating = transport.RunAsync(new ShardWriter(store), stopping.Token);
        var ingestion = new Ingestion(transport, store, clock);
        var schedule = new RefitSchedule(
            store, new(store, new Dictionary<string, MonitorOptions>()), clock, NullLogger<RefitSchedule>.Instance);
        using var delivery = new AlertDelivery(store, new(), clock, NullLoggerFactory.Instance);
        using var retention = new Retention(store, new() { KeepDays = 90 }, clock, NullLogger<Retention>.Instance);

        var world = new SyntheticWorld(Generated.LastDay, Nights, eventsPerDay: 4000, actors: 150);
        Console.WriteLine("night  refits  heap MB  resident MB  handles  threads  files  store MB");
        for (var night = 1; night <= Nights; night++)
        {
            var day = world.FirstDay.AddDays(night - 1);
            clock.Now = day.AddDays(1).UtcStart().AddHours(1);
            var export = SyntheticExports.Write(world, day, folder.Path);
            await ingestion.IngestAsync([new(export) { Feed = Feeds.Synthetic }], null, default);
            File.Delete(export);

            // The first tick sees the change, and the second that it is over.
            await schedule.TickAsync(default);
            clock.Now += TrainerTiming.Tick;
            await schedule.TickAsync(default);
            await delivery.DeliverPendingAsync(default);
            await retention.SweepAsync(default);
            if (night % 73 == 0)
            {
                Print(night, store);
            }
        }

        await stopping.CancelAsync();
        await aggregating;
    }

    private static void Print(int night, Store store)
    {
        using var process = Process.GetCurrentProcess();
        var refits = store.Monitors.ReadStates().Sum(state => int.Parse(state.LastRefit!.Model[..8], provider: null));
        var (files, megabytes) = Generated.SizeOf(store.Root);
        Console.WriteLine(
            $"{night,5}{refits,8}{GC.GetTotalMemory(forceFullCollection: true) / 1e6,9:F0}" +
            $"{process.WorkingSet64 / 1e6,13:F0}" +
            $"{process.HandleCount,9}{process.Threads.Count,9}{files,7}{megabytes,10:F0}");
    }
}
