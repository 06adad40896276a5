using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Trainer.Fitting.Refits;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Stories.Alerts;
using Microsoft.Extensions.Logging;

namespace Bptf.Trainer.Scheduling;

/// <summary>
/// A monitor that the service keeps up to date. It lets a pull end, then examines, and only then judges whether the
/// feed is stale. Its failures stop neither the other monitors nor the service.
/// </summary>
internal sealed partial class ScheduledMonitor(string name, Store store, TimeProvider time, ILogger logger)
{
    // It keeps what does not change from one refit to the next.
    private readonly Refitter _refitter = new(store, time, logger);

    private MonitorTimetable? _timetable;
    private DateTimeOffset? _retryAt;
    private ScheduleReport? _reported;
    private string? _waiting;

    public bool IsStale { get; private set; }

    public async Task TickAsync(EventMonitor monitor, FeedWatch feed, CancellationToken cancellation)
    {
        if (time.GetUtcNow() < _retryAt)
        {
            return;
        }

        try
        {
            await feed.RefreshAsync(time.GetUtcNow());

            // Another process may be refitting it.
            using var files = MonitorLock.TryTake(store, monitor, logger);
            if (files is not null)
            {
                await UpdateAsync(files, monitor, feed, cancellation);
            }
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            LogFailed(BptfException.IsExpected(error) ? null : error, name, error.Message);
            TrainerMetrics.Failed(name);
            _retryAt = time.GetUtcNow() + TrainerTiming.AfterFailure;
            Report(new(name, Refitting: false, _retryAt, error.Message));
        }
    }

    public void ReportNoFeed()
    {
        var error = $"The store has several feeds: name one in monitors.{name}.feed.";
        Report(new(name, Refitting: false, NextRefit: null, error));
    }

    private async Task UpdateAsync(
        MonitorLock files, EventMonitor monitor, FeedWatch feed, CancellationToken cancellation)
    {
        var began = time.GetUtcNow();
        if (_timetable is null)
        {
            TrainerMetrics.Started(name);
            _timetable = new(monitor, files.State, began);
            foreach (var warning in await WatchList.WarningsAsync(store, monitor.Definition, cancellation))
            {
                LogWatchListWarning(warning);
            }
        }

        if (_timetable.IsDue(monitor, files.State.LastRefit, feed, began))
        {
            Report(new(name, Refitting: true, NextRefit: null, Error: null) { Unexamined = HasUnexamined(feed) });
            await RefitAsync(files, monitor, cancellation);
            _timetable.Refitted(monitor, feed.Stamp, began, time.GetUtcNow());
        }

        CheckFreshness(files, monitor, feed, isExamined: !_timetable.IsWaiting);
        Report(new(name, Refitting: false, _timetable.NextScheduled, Error: null) { Unexamined = HasUnexamined(feed) });
    }

    private bool? HasUnexamined(FeedWatch feed) => _timetable?.HasUnexamined(feed);

    private async Task RefitAsync(MonitorLock files, EventMonitor monitor, CancellationToken cancellation)
    {
        var report = await _refitter.RunAsync(files, monitor, new(), skipUnchanged: true, cancellation);
        if (report is { Waiting: null })
        {
            LogRefitted(name, report.Steps, report.Iterations, report.Seconds, report.Alerts.Count);
            TrainerMetrics.Refitted(name, report.Seconds);
        }
        else if (report?.Waiting is { } reason && reason != _waiting)
        {
            LogWaiting(name, reason);
        }

        _waiting = report?.Waiting;
    }

    private void CheckFreshness(MonitorLock files, EventMonitor monitor, FeedWatch feed, bool isExamined)
    {
        var now = time.GetUtcNow();
        var firing = files.State.Firing.FirstOrDefault(alert => alert.Kind == AlertKind.StaleFeed);
        Alert? next;
        if (feed.Through is not { } through || (firing is not null && SilentSource.Raised(firing)))
        {
            next = SilentSource.Check(monitor, firing, feed.Through is null ? feed.FailingSource : null);
        }
        else
        {
            // A feed is not called stale before its monitor's first fit.
            var canJudge = isExamined && files.State.LastRefit is not null
                && (firing is not null || feed.CanBeJudged(now));
            next = canJudge ? StaleFeed.Check(monitor, firing, through, feed.FailingSource, now) : firing;
        }

        if (next is not null && next != firing)
        {
            files.CommitFreshness(next, isNew: firing is null, now);
        }

        IsStale = next?.Status == AlertStatus.Firing;
    }

    private void Report(ScheduleReport report)
    {
        if (report == _reported)
        {
            return;
        }

        _reported = report;
        try
        {
            store.Report(name, report);
        }
        catch (Exception failure) when (BptfException.IsExpected(failure))
        {
            LogUnreported(name, failure.Message);
        }
    }

    [LoggerMessage(
        LogLevel.Information,
        "Refitted {Monitor} on {Steps} steps in {Iterations} iterations and {Seconds} s; {Alerts} alerts are firing.")]
    private partial void LogRefitted(string monitor, int steps, int iterations, double seconds, int alerts);

    [LoggerMessage(LogLevel.Information, "{Monitor}: {Reason}")]
    private partial void LogWaiting(string monitor, string reason);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private partial void LogWatchListWarning(string warning);

    [LoggerMessage(LogLevel.Error, "Refitting {Monitor} failed, and is tried again in a minute: {Reason}")]
    private partial void LogFailed(Exception? error, string monitor, string reason);

    [LoggerMessage(LogLevel.Warning, "The schedule of {Monitor} could not be recorded: {Reason}")]
    private partial void LogUnreported(string monitor, string reason);
}
