using System.Runtime.CompilerServices;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Backtests;

/// <summary>The window that a monitor would have had at some time.</summary>
/// <param name="Step">The step that the time falls in, which may have no events yet.</param>
internal sealed record ReplayedWindow(Window Window, DateOnly Step, DateTimeOffset Time);

/// <summary>
/// Plays a store's history back to a monitor. Where the feed says when an event was published, it is not seen sooner.
/// </summary>
/// <param name="every">The time between refits, or null for one at the end of each step.</param>
internal sealed class Replay(Store store, MonitorDefinition monitor, int warmup, TimeSpan? every)
{
    /// <summary>
    /// A daily file's events are stamped with the midnight that ends its day, and GDELT 1.0 has the file out about so
    /// much later.
    /// </summary>
    private static readonly TimeSpan DailyFileDelay = TimeSpan.FromHours(11);

    private readonly StepReader _reader = new(store, monitor);
    private readonly List<ReplayedStep> _steps = [];
    private int _coveredSteps;
    private bool _isOfDailyFiles;

    public int StepsSeen { get; private set; }

    /// <summary>Whether any event said when it was published.</summary>
    public bool SawPublicationTimes { get; private set; }

    public double ShareDone => (double)StepsSeen / _coveredSteps;

    public async IAsyncEnumerable<ReplayedWindow> WindowsAsync(
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        _coveredSteps = _reader.Coverage.Days.DistinctBy(monitor.Calendar.StartOf).Count();
        var recent = await _reader.ReadRecentDaysAsync(Days.Latest);
        await foreach (var days in _reader.ReadDaysByStepAsync(Days.Earliest, recent.Last ?? Days.Latest, cancellation))
        {
            var step = new ReplayedStep(monitor.Calendar.StartOf(days[0].Date));
            _steps.Add(step);
            _steps.RemoveAll(old => old.Date < Window.StartFor(monitor, step.Date));
            var isTested = ++StepsSeen > warmup;
            var end = monitor.Calendar.Add(step.Date, 1).UtcStart();
            var events = await store.Events.ReadSourcedAsync(monitor.Feed, days[0].Date, days[^1].Date);
            var published = events.Values.SelectMany(day => day, (_, one) => one.Published);
            SawPublicationTimes |= published.Any(time => time != default);
            _isOfDailyFiles =
                events.Count > 0 && published.All(time => time != default && time.TimeOfDay == TimeSpan.Zero);
            foreach (var day in days)
            {
                step.Days.Add(new(day, events.GetValueOrDefault(day.Date, [])));
                foreach (var time in isTested ? TimesDuring(day.Date).Where(time => time < end) : [])
                {
                    if (AdvanceTo(time))
                    {
                        yield return WindowAt(step.Date, time, isOpen: true, recent);
                    }
                }
            }

            AdvanceTo(end);
            if (isTested)
            {
                yield return WindowAt(step.Date, end, isOpen: false, recent);
            }
        }
    }

    private IEnumerable<DateTimeOffset> TimesDuring(DateOnly day)
    {
        if (every is not { } interval)
        {
            yield break;
        }

        for (var time = day.UtcStart() + interval; time <= day.AddDays(1).UtcStart(); time += interval)
        {
            yield return time;
        }
    }

    /// <returns>Whether anything new has been published.</returns>
    private bool AdvanceTo(DateTimeOffset time)
    {
        var changed = false;
        foreach (var step in _steps)
        {
            changed |= step.AdvanceTo(time.UtcDateTime);
        }

        return changed;
    }

    private ReplayedWindow WindowAt(DateOnly step, DateTimeOffset time, bool isOpen, RecentDays recent)
    {
        List<StepData> known = [.. _steps.Select(one => one.Known).OfType<StepData>()];
        var hasBegun = known is [.., var newest] && newest.Step == step;
        var window = new Window(monitor, known, time.AddTicks(-1).UtcDay(), isOpen && hasBegun) { Recent = recent };
        return new(window, step, _isOfDailyFiles ? time + DailyFileDelay : time);
    }

    private sealed class ReplayedStep(DateOnly date)
    {
        public DateOnly Date => date;

        public List<ReplayedDay> Days { get; } = [];

        /// <summary>Null while none of its events is out.</summary>
        public StepData? Known { get; private set; }

        public bool AdvanceTo(DateTime time)
        {
            var changed = false;
            foreach (var day in Days)
            {
                changed |= day.AdvanceTo(time);
            }

            if (!changed)
            {
                return false;
            }

            var days = Days.FindAll(day => day.Counts.Cells.Length > 0);
            Known = days.Count == 0 ? null : StepData.Of(date, days.ConvertAll(day => day.Counts));
            Known?.Reports = days.ConvertAll(day => day.Reports!);
            return true;
        }
    }
}
