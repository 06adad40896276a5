using System.CommandLine;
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
    "Run the whole pipeline offline on synthetic exports with planted stories, then serve the dashboard.",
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
        var crises = world.Planted.Where(story => story.IsCrisis)
            .Select(crisis => new Planted(crisis.Name, crisis.Start, history.Find(a => WarnsOf(a, crisis))?.Id))
            .ToList();
        var relations = world.Planted
            .Where(story => story.Kind == PlantedKind.Cooperation && story.Start == world.LastDay)
            .Select(one => new Planted(one.Name, one.Start, refit.Alerts.FirstOrDefault(a => Tells(a, one))?.Id))
            .ToList();
        if (run.Json)
        {
            await Terminal.WriteJsonAsync(new
            {
                Synthetic = true,
                ingested.Total.Rows,
                Planted = crises,
                PlantedRelations = relations,
                refit.Components,
                refit.Alerts,
            });
        }
        else
        {
            Terminal.Line(
                $"Read {ingested.Total.Rows:N0} synthetic events from {ingested.Results.Count} GDELT-format exports.");
            RefitOutput.Print(refit, StepSize.Day);
            Print(crises, "crisis", "crises");
            Print(relations, "relation", "relations");
        }

        if (!run.Get(NoServe) && !run.Json)
        {
            return await RunCommand.ServeAsync(store, settings, ["web"], run.Cancellation);
        }

        return crises.Concat(relations).All(one => one.Found) ? ExitCode.Done : ExitCode.Failed;
    }

    private static async Task<IngestSummary> IngestAsync(SyntheticWorld world, Store store, CancellationToken stop)
    {
        var folder = store.PathOf("downloads", Feeds.Synthetic);

        // The store may hold the same days as an earlier version invented them.
        var options = new TableOptions { Merge = store.Feeds().Count > 0 ? MergeMode.Replace : 0 };
        var files = ExportFile.Find(SyntheticExports.Write(world, folder, stop), Feeds.Synthetic)
            .ConvertAll(file => file with { Options = options });
        var outcome = await Terminal.WithProgressAsync(
            $"Reading {files.Count} synthetic exports",
            progress => IngestCommand.IngestAsync(store.Root, files, isDryRun: false, progress, stop));
        return outcome.Summary;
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

    private static bool WarnsOf(Alert alert, PlantedStory crisis) =>
        alert.Kind == AlertKind.Surge && alert.Step >= crisis.Start && alert.Step <= crisis.Start.AddDays(1)
        && alert.Pairs.Any(pair => pair.Contains(crisis.Actor) && pair.Contains(crisis.Others[0]));

    /// <summary>A pattern tells a relation if it names all of its states, and no other.</summary>
    private static bool Tells(Alert alert, PlantedStory relation) =>
        alert.Kind == AlertKind.Pattern
        && alert.Actors.Select(actor => actor.Code).ToHashSet().SetEquals([relation.Actor, .. relation.Others]);

    private static void Print(List<Planted> planted, string singular, string plural)
    {
        Terminal.Line();
        Terminal.Out.Write(planted.Aggregate(
            Terminal.Table($"Planted {singular}", "Onset", "Alert"),
            (table, one) => table.Row(one.Name, one.Onset.Iso(), one.Alert ?? "missed")));
        Terminal.Line($"Found {planted.Count(one => one.Found)} of the {planted.Count} planted {plural}.");
    }

    private sealed record Planted(string Name, DateOnly Onset, string? Alert)
    {
        public bool Found => Alert is not null;
    }
}
