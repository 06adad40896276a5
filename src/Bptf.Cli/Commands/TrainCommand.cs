using System.CommandLine;
using Bptf.Cli.Output;
using Bptf.Delivery;
using Bptf.Delivery.Receivers.Kafka;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Trainer.Fitting.Refits;
using Bptf.Trainer.Monitors;

namespace Bptf.Cli.Commands;

internal sealed class TrainCommand() : BptfCommand(
    "train",
    "Refit one monitor, warm where it has a model, and raise and deliver its alerts.",
    "bptf train --step day --until 2025-06-13",
    Flags.Monitor, Flags.Step, Flags.WeekStart, Until, Cold,
    Flags.Feed, Flags.Kafka, Flags.Data, Flags.Config, Flags.Json)
{
    private static readonly Option<DateOnly?> Until = Flags.Date("--until", "The last day to use.");
    private static readonly Option<bool> Cold =
        new("--cold") { Description = "Start afresh, not from the last model." };

    protected override async Task<int> RunAsync(Invocation run)
    {
        var store = run.OpenStore();
        RetireRemovedMonitors(run, store);
        var monitor = await run.ChooseMonitorToFitAsync(store);
        var refitter = new Refitter(store, TimeProvider.System, run.Logs.CreateLogger(nameof(Refitter)));
        var request = new RefitRequest(run.Get(Until), run.Get(Cold)) { JudgesFreshness = true };
        var report = await Terminal.WithProgressAsync(
            $"Fitting {monitor.Name}",
            progress => refitter.RunAsync(monitor, request with { Progress = progress }, run.Cancellation));
        if (report is { Stored: false, Waiting: null })
        {
            Terminal.Note(
                $"{monitor.Name} is already past {report.Until.Iso()}, so this look back is not stored or sent.");
        }

        if (run.Json)
        {
            await Terminal.WriteJsonAsync(report);
        }
        else
        {
            RefitOutput.Print(report, monitor.Definition.Calendar.Size);
        }

        using var kafka = run.ConnectToKafka();
        using var delivery = new AlertDelivery(
            store, run.Settings.Delivery, TimeProvider.System,
            run.Logs, kafka is null ? [] : [new KafkaReceiver(kafka, TimeProvider.System)],
            publicRoot: run.Settings.Web.PublicRoot());
        var receivers = await delivery.DeliverPendingAsync(run.Cancellation);
        return receivers.Any(receiver => receiver.FailingSince is not null) ? ExitCode.Failed : ExitCode.Done;
    }

    /// <summary>A running service has its own settings, and retires what they lack itself.</summary>
    private static void RetireRemovedMonitors(Invocation run, Store store)
    {
        if (RunningRoles.Read(store).Contains(RunningRoles.Trainer))
        {
            return;
        }

        var retirement = new Retirement(store, TimeProvider.System, run.Logs.CreateLogger(nameof(Retirement)));
        var catalog = new MonitorCatalog(store, run.Settings.Monitors);

        // Without the settings file there is no telling which monitors still exist.
        foreach (var alert in retirement.Run(monitor => !run.HasSettingsFile || catalog.Has(monitor)))
        {
            Terminal.Note($"Resolved {alert.Id}: {alert.Title}");
        }
    }
}
