using System.Collections.Concurrent;
using System.Diagnostics;
using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Stories;
using Bptf.Trainer.Stories.Alerts;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;
using Microsoft.Extensions.Logging;

namespace Bptf.Trainer.Fitting.Refits;

/// <param name="Until">The last day to use. The default is the newest, but none after tomorrow.</param>
/// <param name="Cold">Start afresh, even where there is a model.</param>
/// <param name="Progress">Told roughly what share of the fit is done.</param>
public sealed record RefitRequest(DateOnly? Until = null, bool Cold = false, Action<double>? Progress = null)
{
    /// <summary>
    /// Whether to raise or resolve the alert of a stale feed too, as the service does between refits.
    /// </summary>
    public bool JudgesFreshness { get; init; }
}

/// <summary>
/// Brings a monitor up to date with the store, and commits its model and alerts. Keep one for many refits: it remembers
/// the reports of the days that have not changed.
/// </summary>
public sealed partial class Refitter(Store store, TimeProvider time, ILogger logger)
{
    private readonly ConcurrentDictionary<(string Monitor, string Feed), ReportCache> _reports = [];

    public async Task<RefitReport> RunAsync(EventMonitor monitor, RefitRequest request, CancellationToken cancellation)
    {
        using var files = await MonitorLock.TakeAsync(store, monitor, logger, cancellation);
        var report = (await RunAsync(files, monitor, request, skipUnchanged: false, cancellation))!;
        return request is { JudgesFreshness: true, Until: null } ? WithFreshness(files, monitor, report) : report;
    }

    /// <summary>The steps that a feed's counts are totals of, where those are weeks or months and not days.</summary>
    public static async Task<StepCalendar?> TotalsOfAsync(Store store, EventMonitor monitor) =>
        (await new StepReader(store, monitor.Definition).ReadRecentDaysAsync(Days.Latest)).TotalsOf;

    /// <returns>Null where it was told to skip data that has not changed, and did.</returns>
    internal async Task<RefitReport?> RunAsync(
        MonitorLock files, EventMonitor monitor, RefitRequest request,
        bool skipUnchanged, CancellationToken cancellation)
    {
        var today = time.GetUtcNow().UtcDay();
        var reader = new StepReader(store, monitor.Definition, today);

        // A mistyped year in a table must not carry the monitor past all the days that are still to come.
        var until = request.Until ?? today.AddDays(1);
        var window = await reader.ReadWindowAsync(until, cancellation);
        var last = RefitStart.Of(files.State, monitor.Definition);
        if (request.Until < last?.Until)
        {
            return window.Shortfall is null
                ? await LookBackAsync(files, window, request, cancellation)
                : Waiting(window);
        }

        var isUnchanged = last?.Fingerprint == window.Fingerprint() && files.State.Waiting is null;
        if (skipUnchanged && isUnchanged)
        {
            NoteCoverage(files, reader.Coverage.Through);
            return null;
        }

        foreach (var stray in window.Recent!.Strays)
        {
            LogStray(monitor.Definition.Feed, stray.Iso());
        }

        if (window.Shortfall is not null)
        {
            return Wait(files, window);
        }

        if (last is not null)
        {
            await foreach (var past in CatchUp.WindowsAsync(reader, last.Step, window, cancellation))
            {
                await FitAsync(files, past, request, past.Until.AddDays(1).UtcStart(), cancellation);
            }
        }

        return await FitAsync(files, window, request, reader.Coverage.Through, cancellation);
    }

    private static RefitReport Waiting(Window window) => new(
        window.Monitor.Name, window.Monitor.Feed, window.Until, Stored: false, Warm: false, window.Steps.Count,
        Iterations: 0, Converged: false, Elbo: 0, Seconds: 0, Threshold: 0, [], [], window.Shortfall);

    private static RefitReport Report(Window window, Refit refit, bool stored, double seconds)
    {
        var fit = refit.Model.Fit;
        return new(
            window.Monitor.Name, window.Monitor.Feed, window.Until, stored, refit.Model.IsWarm, window.Steps.Count,
            fit.Iterations, fit.Converged, fit.Elbo, seconds, refit.State.Threshold, refit.Components,
            refit.State.Firing)
        {
            Limit = refit.State.Limit,
            Resolved = [.. refit.Changes.Select(change => change.Alert)
                .Where(alert => alert is { Status: AlertStatus.Resolved, Hindsight: false })],
        };
    }

    private static double SecondsSince(long started) => Math.Round(Stopwatch.GetElapsedTime(started).TotalSeconds, 3);

    private RefitReport WithFreshness(MonitorLock files, EventMonitor monitor, RefitReport report)
    {
        var now = time.GetUtcNow();
        var firing = files.State.Firing.FirstOrDefault(alert => alert.Kind == AlertKind.StaleFeed);
        if (files.State.LastRefit is null || store.Coverage.Read(monitor.Definition.Feed).Through is not { } through
            || StaleFeed.Check(monitor, firing, through, failing: null, now) is not { } next || next == firing)
        {
            return report;
        }

        files.CommitFreshness(next, isNew: firing is null, now);
        return report with
        {
            Alerts = files.State.Firing,
            Resolved = next.Status == AlertStatus.Resolved ? [.. report.Resolved, next] : report.Resolved,
        };
    }

    private void NoteCoverage(MonitorLock files, DateTimeOffset? through)
    {
        if (files.State.LastRefit is { } last && last.Through != through)
        {
            files.Commit(files.State with { LastRefit = last with { Through = through } }, [], time.GetUtcNow());
        }
    }

    /// <summary>
    /// A monitor that cannot fit still ends the alerts that its settings or its data no longer support.
    /// </summary>
    private RefitReport Wait(MonitorLock files, Window window)
    {
        var state = files.State;
        var ended = new List<Alert>();
        foreach (var alert in state.Firing)
        {
            if (AlertRecheck.Objection(alert, window) is { } reason)
            {
                ended.Add(Reasons.Withdraw(alert, reason));
            }
        }

        if (state.Waiting != window.Shortfall || ended.Count > 0)
        {
            var waiting = state with
            {
                Monitor = window.Monitor,
                Waiting = window.Shortfall,
                LastRefit = RefitStart.Of(state, window.Monitor),
            };
            files.Withdraw(waiting, ended, time.GetUtcNow());
        }

        return Waiting(window) with { Resolved = ended };
    }

    private async Task<RefitReport> LookBackAsync(
        MonitorLock files, Window window, RefitRequest request, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        var previous = files.ReadModel();
        var ids = RefitStart.ComponentIds(files.State, previous);
        var refit = await RefitAsync(window, previous, new() { IsNew = true }, ids, request, cancellation);
        return Report(window, refit, stored: false, SecondsSince(started));
    }

    private async Task<RefitReport> FitAsync(
        MonitorLock files, Window window, RefitRequest request, DateTimeOffset? through, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        var previous = files.ReadModel();
        var ids = RefitStart.ComponentIds(files.State, previous);
        var before = RefitStart.Alerts(store, files.State, window, previous, time.GetUtcNow());
        var refit = await RefitAsync(window, previous, before, ids, request, cancellation);
        var report = Report(window, refit, stored: true, SecondsSince(started));

        var now = time.GetUtcNow();
        var model = store.Monitors.AddModel(refit.ToStored());
        store.Steps.Record(window.Monitor.Name, refit.Steps);
        var record = new RefitRecord(
            now, window.Steps[^1].Step, window.Until, report.Warm, report.Steps, report.Iterations, report.Converged,
            report.Elbo, report.Seconds, report.Threshold, model, window.Fingerprint());
        var state = new MonitorState
        {
            Monitor = window.Monitor,
            LastRefit = record with { Through = through, Limit = refit.State.Limit },
            Firing = refit.State.Firing,
            StepWasOpen = refit.State.StepWasOpen,
            Credit = refit.State.Credit,
            LastComponentId = ids.Last,
            Ended = refit.State.Ended,
        };
        files.Commit(state, refit.Changes, now);
        files.PruneModels();
        return report;
    }

    private async Task<Refit> RefitAsync(
        Window window, StoredModel? previous, AlertState before, ComponentIds ids,
        RefitRequest request, CancellationToken cancellation)
    {
        var histories = new Histories(window, before.FirstToExamine(window));
        var reports = _reports.GetOrAdd((window.Monitor.Name, window.Monitor.Feed), key => new(store, key.Feed));
        var reading = Task.Run(
            () => reports.AddToAsync(window, histories.FirstWithReports, cancellation), cancellation);
        FittedModel model;
        try
        {
            var fit = new FitRequest(request.Cold, new ShareDone(request.Progress));
            model = FittedModel.Of(window, previous, ids, fit, cancellation);
        }
        finally
        {
            await reading;
        }

        var standing = Task.Run(() => StandingRelations.Of(model, window, previous?.Components ?? []), cancellation);
        var examination = new Examination(histories, before, ids, withModel: true);
        var after = examination.Advance();
        return new(model, await standing, after, examination.Changes, examination.Steps);
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The {Feed} feed has a stray row or so on {Day}, far after its other days, and monitors leave it out. " +
        "If the date is a slip, remove it with `bptf forget --feed {Feed} --from {Day} --to {Day}`.")]
    private partial void LogStray(string feed, string day);
}
