using System.Runtime.CompilerServices;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Coverage;
using Bptf.Storage.Monitors;

namespace Bptf.Trainer.Fitting.Windows;

/// <summary>
/// Reads a monitor's steps from the shards. Only covered days count: the others hold only stray events.
/// </summary>
internal sealed class StepReader(Store store, MonitorDefinition monitor, DateOnly? today = null)
{
    /// <summary>The months that were read to find the end of the data, and that the window needs next.</summary>
    private readonly Dictionary<DateOnly, List<DayCounts>> _recentMonths = [];

    public FeedCoverage Coverage { get; } = store.Coverage.Read(monitor.Feed);

    public async Task<RecentDays> ReadRecentDaysAsync(DateOnly until)
    {
        var days = new List<(DateOnly Date, int Cells)>();
        _recentMonths.Clear();
        foreach (var month in store.Counts.Months(monitor.Feed).Where(month => month <= until).Reverse())
        {
            _recentMonths[month] = await ReadMonthAsync(month);
            var newestFirst = _recentMonths[month].Where(day => day.Date <= until).Reverse();
            days.AddRange(newestFirst.Select(day => (day.Date, day.Cells.Length)));
            if (days.Count >= RecentDays.Needed)
            {
                break;
            }
        }

        return RecentDays.Of([.. days.Take(RecentDays.Needed)], today ?? Days.Latest);
    }

    /// <summary>The window as it stands when the data ends on a day.</summary>
    public async Task<Window> ReadWindowAsync(DateOnly until, CancellationToken cancellation)
    {
        var recent = await ReadRecentDaysAsync(until);
        var newest = recent.Last ?? until;
        var steps = await ReadAsync(Window.StartFor(monitor, newest), newest, cancellation).ToListAsync(cancellation);

        var stepEnd = monitor.Calendar.LastDayOf(monitor.Calendar.StartOf(newest));
        var lastCovered = Coverage.Days.LastOrDefault(day => day >= newest && day <= Days.Min(until, stepEnd), newest);

        // Version 1.0 let a stray date cover all the days up to it, so such coverage does not show that a
        // step is whole.
        var reachesTheFuture = Coverage.Through > today?.AddDays(2).UtcStart();
        var hasStrayCoverage = recent.Strays.Count > 0 || reachesTheFuture;
        var lacksLastDays = recent.TotalsOf is null && newest < stepEnd;
        var isOpen = until < stepEnd
            || Coverage.Through < stepEnd.AddDays(1).UtcStart()
            || (hasStrayCoverage && lacksLastDays);
        return new(monitor, steps, lastCovered, isOpen) { Recent = recent };
    }

    public async IAsyncEnumerable<StepData> ReadAsync(
        DateOnly first, DateOnly last, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var days in ReadDaysByStepAsync(first, last, cancellation))
        {
            yield return StepData.Of(monitor.Calendar.StartOf(days[0].Date), days);
        }
    }

    public async IAsyncEnumerable<List<DayCounts>> ReadDaysByStepAsync(
        DateOnly first, DateOnly last, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var step = new List<DayCounts>();
        foreach (var month in store.Counts.Months(monitor.Feed).Where(m => m >= first.FirstOfMonth() && m <= last))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var day in (await ReadMonthAsync(month)).Where(day => day.Date >= first && day.Date <= last))
            {
                if (step.Count > 0 && monitor.Calendar.StartOf(day.Date) > step[0].Date)
                {
                    yield return step;
                    step = [];
                }

                step.Add(day);
            }
        }

        if (step.Count > 0)
        {
            yield return step;
        }
    }

    private async Task<List<DayCounts>> ReadMonthAsync(DateOnly month)
    {
        if (_recentMonths.TryGetValue(month, out var known))
        {
            return known;
        }

        var shard = await store.Counts.ReadAsync(monitor.Feed, month);
        return [.. DayCounts.Split(shard?.Cells ?? []).Where(day => Coverage.Covers(day.Date))];
    }
}
