using Bptf.Ingestor.Synthetic;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Tests.Support;

namespace Bptf.Benchmarks;

/// <summary>A daily monitor that comes back after two years of a feed as large as GDELT.</summary>
internal static class CatchUpCost
{
    private const int History = 30, Missed = 730, EventsPerDay = 25_000;

    public static Task RunAsync()
    {
        using var folder = new TempFolder();
        Measured Run(params string[] arguments) =>
            Processes.Measure(Processes.Bptf([.. arguments, "--json", "--data", folder["store"]]));

        SyntheticExports.Write(new(Generated.LastDay, History + Missed, EventsPerDay, actors: 249), folder["exports"]);
        var ingest = Run("ingest", folder["exports"], "--feed", Feeds.Synthetic);
        Console.WriteLine($"Ingest of {ingest["events"]:N0} events: {ingest}");
        Run("train", "--until", Generated.LastDay.AddDays(-Missed).Iso());
        Console.WriteLine($"Catching up on {Missed} days: {Run("train")}");
        return Task.CompletedTask;
    }
}
