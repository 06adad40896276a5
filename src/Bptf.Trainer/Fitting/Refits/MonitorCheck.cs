using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Monitors;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Trainer.Fitting.Refits;

/// <summary>
/// Checks each monitor's state, journal and model, and that the counts it was fitted to are still there.
/// </summary>
public sealed class MonitorCheck(Store store, MonitorCatalog catalog, RepairLevel repair, TimeProvider time)
{
    public async Task<List<Finding>> RunAsync(CancellationToken cancellation)
    {
        var findings = new List<Finding>();
        foreach (var name in store.Monitors.Names())
        {
            MonitorState? state = null;
            try
            {
                state = store.Monitors.ReadState(name);
                findings.AddRange(state is null ? [] : CheckJournal(state));
                findings.AddRange(state?.LastRefit is null ? [] : await CheckModelAsync(state, cancellation));
            }
            catch (DamagedFileException damage)
            {
                findings.Add(await RefitAsync(name, state?.LastRefit?.Until, damage, cancellation));
            }
        }

        return findings;
    }

    private IEnumerable<Finding> CheckJournal(MonitorState state) => store.Journal.Damaged(state).Select(damage =>
    {
        if (repair != RepairLevel.AcceptLoss)
        {
            return new Finding(
                damage.Path, damage.Reason, "Restore a backup, or run `bptf verify --repair --accept-loss`.");
        }

        store.Journal.GiveUp(damage.Path);
        return new(damage.Path, damage.Reason, "Its transitions are gone from the history.", Repaired: true);
    });

    private async Task<Finding[]> CheckModelAsync(MonitorState state, CancellationToken cancellation)
    {
        var path = store.Monitors.ModelPath(state.Monitor.Name, state.LastRefit!.Model);
        var model = WarmStart.Read(store, state);
        if (!store.Feeds().Contains(model.Monitor.Feed) && state.Firing.Count == 0)
        {
            // Its whole feed was forgotten, and it has nothing left to say.
            return [];
        }

        try
        {
            var steps = await new StepReader(store, model.Monitor).ReadAsync(
                model.Steps[0], state.LastRefit.Until, cancellation)
                .Select(step => step.Step).ToListAsync(cancellation);
            return model.Steps.Except(steps).ToList() is [var first, ..] gone
                ? [new(
                    path,
                    $"{gone.Count} of its steps, from {first.Iso()}, have no counts now",
                    "Ingest their exports again or, if you removed them, refit the monitor.")]
                : [];
        }
        catch (DamagedFileException)
        {
            // A damaged shard is a finding of its own.
            return [];
        }
    }

    private async Task<Finding> RefitAsync(
        string name, DateOnly? until, DamagedFileException damage, CancellationToken stop)
    {
        if (repair == RepairLevel.None)
        {
            return new(damage.Path, damage.Reason, "Run `bptf verify --repair`, or wait for the next refit.");
        }

        try
        {
            var refit = await new Refitter(store, time, NullLogger.Instance)
                .RunAsync(catalog.Choose(name, null, null, null), new(until, Cold: true), stop);
            return new(
                damage.Path, damage.Reason, refit.Waiting ?? "The monitor was fitted again.", refit.Waiting is null);
        }
        catch (BptfException error)
        {
            return new(damage.Path, damage.Reason, $"Fitting it again failed. {error.Message}");
        }
    }
}
