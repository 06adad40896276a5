using Bptf.Storage.Monitors;
using Bptf.Storage.Status;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Monitors;

namespace Bptf.Trainer.Scheduling;

/// <summary>
/// When one monitor refits: at its scheduled times, and when its feed has changed. A restart forgets all this, and
/// costs one refit that finds nothing new.
/// </summary>
internal sealed class MonitorTimetable
{
    /// <summary>A monitor that keeps to its schedule still refits when its history grows by this factor.</summary>
    private const double Growth = 1.5;

    private FeedStamp? _examined;
    private DateTimeOffset? _wantedSince;
    private DateTimeOffset _restUntil;

    /// <summary>Any number of scheduled times that were missed during downtime are made up by one refit.</summary>
    public MonitorTimetable(EventMonitor monitor, MonitorState state, DateTimeOffset now)
    {
        var wasRedefined = state.LastRefit is not null && !monitor.IsDefinedAs(state.Monitor);
        NextScheduled = wasRedefined ? now : monitor.NextRefit(state.LastRefit?.Time ?? now);
    }

    public DateTimeOffset? NextScheduled { get; private set; }

    /// <summary>Whether a refit is wanted, and is waiting for its feed or for the end of a rest.</summary>
    public bool IsWaiting => _wantedSince is not null;

    /// <summary>Whether the feed has changed since the last refit. Null before the first of this process.</summary>
    public bool? HasUnexamined(FeedWatch feed) => _examined is null ? null : _examined != feed.Stamp;

    /// <summary>Whether to refit now. Call it at each tick, as it counts how long a refit has been held off.</summary>
    public bool IsDue(EventMonitor monitor, RefitRecord? last, FeedWatch feed, DateTimeOffset now)
    {
        var isScheduled = NextScheduled <= now;
        var followsChange = _examined != feed.Stamp
            && (monitor.FollowsData || last is null || HasGrown(monitor.Definition, last, feed));
        if (!isScheduled && !followsChange)
        {
            _wantedSince = null;
            return false;
        }

        if (feed.HasBacklog(isFirstFit: last is null))
        {
            _wantedSince = now;
            return false;
        }

        _wantedSince ??= now;
        var longestHold =
            last is null && feed.IsGrowing(now) ? TrainerTiming.LongestFirstHold : TrainerTiming.LongestHold;
        var feedIsReady = feed.IsSettled || now - _wantedSince >= longestHold;
        return feedIsReady && (isScheduled || now >= _restUntil);
    }

    /// <param name="examined">The stamp from before the refit, so that what came meanwhile starts another.</param>
    public void Refitted(EventMonitor monitor, FeedStamp examined, DateTimeOffset began, DateTimeOffset now)
    {
        var rest = TrainerTiming.RestPerRefit * (now - began);
        _restUntil = now + (rest > TrainerTiming.ShortestRest ? rest : TrainerTiming.ShortestRest);
        _examined = examined;
        _wantedSince = null;
        NextScheduled = monitor.NextRefit(now);
    }

    /// <summary>Whether earlier steps have been added that the model would be much the better for.</summary>
    private static bool HasGrown(MonitorDefinition monitor, RefitRecord last, FeedWatch feed)
    {
        if (feed.Coverage?.Days is not [.., var newest] days || last.Step != monitor.Calendar.StartOf(newest))
        {
            return false;
        }

        var first = Window.StartFor(monitor, newest);
        var steps = days.Where(day => day >= first).DistinctBy(monitor.Calendar.StartOf).Count();
        return steps >= Growth * last.Steps;
    }
}
