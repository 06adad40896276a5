using Bptf.Storage;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>
/// Reads a monitor's reports from the stored events, and again only for days whose counts have changed.
/// </summary>
internal sealed class ReportCache(Store store, string feed)
{
    /// <summary>Bounds the events that are in memory at once.</summary>
    private const int DaysPerRead = 4;

    private Dictionary<DayStamp, DayReports> _days = [];

    /// <summary>Gives the window's steps their reports, from one of them on, and forgets all other days.</summary>
    public async Task AddToAsync(Window window, int firstStep, CancellationToken cancellation)
    {
        var steps = window.Steps.Skip(firstStep).ToList();
        var wanted = steps.SelectMany(step => step.Days).ToList();
        var recent = window.Steps.Where((_, step) => window.IsRecent(step)).SelectMany(step => step.Days).ToHashSet();
        _days = _days.IntersectBy(wanted, day => day.Key)
            .Where(day => !day.Value.IsThinned || !recent.Contains(day.Key)).ToDictionary();
        ThinAllBut(recent);
        var unread = wanted.Where(day => !_days.ContainsKey(day)).GroupBy(day => day.Date.DayNumber / DaysPerRead);
        foreach (var days in unread.ToList())
        {
            cancellation.ThrowIfCancellationRequested();
            var events = await store.Events.ReadSourcedAsync(feed, days.First().Date, days.Last().Date);
            var read = days.AsParallel()
                .Select(day => (day, new DayReports(day.Date, events.GetValueOrDefault(day.Date, []), day.Total)));
            foreach (var (day, reports) in read.ToList())
            {
                _days[day] = reports;
            }

            ThinAllBut(recent);
        }

        foreach (var step in steps)
        {
            step.Reports = [.. step.Days.Select(day => _days[day])];
        }
    }

    private void ThinAllBut(HashSet<DayStamp> recent)
    {
        foreach (var (_, reports) in _days.Where(day => !recent.Contains(day.Key)))
        {
            reports.Thin();
        }
    }
}
