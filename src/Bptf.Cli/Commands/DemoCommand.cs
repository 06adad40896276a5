using System.CommandLine;
using Bptf.Aggregator;
using Bptf.Cli.Output;
using Bptf.Ingestor;
using Bptf.Ingestor.Synthetic;
using Bptf.Reading;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Trainer.Fitting.Refits;
using Bptf.Trainer.Monitors;

namespace Bptf.Cli.Commands;

internal sealed class DemoCommand() : BptfCommand(
    "demo",
    "Run the whole pipeline offline on synthetic exports with planted crises, then serve the dashboard.",
    "bptf demo --no-serve",
    NoServe, Flags.Urls, Data, Flags.Config, Flags.Json)
{
    private const int Nights = 10;

    private static readonly Option<bool> NoServe =
        new("--no-serve") { Description = "Print the alerts and end, as --json does." };
    private static readonly Option<string> Data = Flags.Text("--data", "DIR", "The demo's store. [default: bptf-demo]");

    protected override async Task<int> RunAsync(Invocation run)
    {
        // Neither the store nor the receivers in the settings are used: invented alerts must reach nobody.
        var settings = run.Settings;
        var store = Store.OpenOrCreate(run.Get(Data) ?? "bptf-demo");
        if (store.Feeds().Any(feed => feed != Feeds.Synthetic))
        {
            throw new UsageException($"{store.Root} holds real data. Give the demo a folder of its own with --data.");
        }

        var world = new SyntheticWorld(new(2025, 9, 30), days: 110);
        Terminal.Note("All of this data is synthetic: none of these events happened.");
        var ingested = await IngestAsync(world, store, run.Cancellation);
        var refit = await Terminal.WithProgressAsync(
            $"Refitting for {Nights} nights", progress => RefitAsync(world, store, run, progress));

        var history = store.Journal.Read(store.Monitors.ReadState(refit.Monitor)!).Select(t => t.Alert).ToList();
        var planted = world.Episodes.Where(episode => episode.IsCrisis)
            .Select(crisis => new PlantedCrisis(crisis.Name, crisis.Start, history.Find(a => Tells(a, crisis))?.Id))
            .ToList();
        if (run.Json)
        {
            await Terminal.WriteJsonAsync(
                new { Synthetic = true, ingested.Total.Rows, planted, refit.Components, refit.Alerts });
        }
        else
        {
            Print(ingested, refit, planted);
        }

        return !run.Get(NoServe) && !run.Json ? await RunCommand.ServeAsync(store, settings, ["web"], run.Cancellation)
            : planted.TrueForAll(crisis => crisis.Found) ? ExitCode.Done
            : ExitCode.Failed;
    }

    private static async Task<IngestSummary> IngestAsync(SyntheticWorld world, Store store, CancellationToken stop)
    {
        var folder = store.PathOf("downloads", Feeds.Synthetic);
        var files = ExportFile.Find(SyntheticExports.Write(world, folder, stop), Feeds.Synthetic);
        return await LocalPublishing.InProcessAsync(store, publisher => Terminal.WithProgressAsync(
            $"Reading {files.Count} synthetic exports",
            progress => new Ingestion(publisher, store, TimeProvider.System).IngestAsync(files, progress, stop)));
    }

    private static async Task<RefitReport> RefitAsync(
        SyntheticWorld world, Store store, Invocation run, Action<double> progress)
    {
        var monitor = new EventMonitor("synthetic-daily", Feeds.Synthetic, new());
        var refitter = new Refitter(store, TimeProvider.System, run.Logs.CreateLogger(nameof(Refitter)));
        var night = store.Monitors.ReadState(monitor.Name)?.LastRefit?.Until ?? world.LastDay.AddDays(1 - Nights);
        while (true)
        {
            var report = await refitter.RunAsync(monitor, new(night), run.Cancellation);
            if ((night = night.AddDays(1)) > world.LastDay)
            {
                return report;
            }

            progress(1 - ((world.LastDay.DayNumber - night.DayNumber) / (double)Nights));
        }
    }

    private static bool Tells(Alert alert, Episode crisis) =>
        alert.Kind == AlertKind.Surge && alert.Step >= crisis.Start && alert.Step <= crisis.Start.AddDays(1)
        && alert.Pairs.Any(pair => pair.Contains(crisis.Actor) && pair.Contains(crisis.Others[0]));

    private static void Print(IngestSummary ingested, RefitReport refit, List<PlantedCrisis> planted)
    {
        Terminal.Line(
            $"Read {ingested.Total.Rows:N0} synthetic events from {ingested.Results.Count} GDELT-format exports.");
        RefitOutput.Print(refit, StepSize.Day);
        Terminal.Line();
        Terminal.Out.Write(planted.Aggregate(
            Terminal.Table("Planted crisis", "Onset", "Alert"),
            (table, crisis) => table.Row(crisis.Name, crisis.Onset.Iso(), crisis.Alert ?? "missed")));
        Terminal.Line($"Found {planted.Count(crisis => crisis.Found)} of the {planted.Count} planted crises.");
    }

    private sealed record PlantedCrisis(string Name, DateOnly Onset, string? Alert)
    {
        public bool Found => Alert is not null;
    }
}
