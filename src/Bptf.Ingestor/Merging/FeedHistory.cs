using Bptf.Reading;
using Bptf.Shared.Counts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;

namespace Bptf.Ingestor.Merging;

/// <summary>Looks at what a feed holds already, where a table of totals alone does not show what it means.</summary>
internal sealed class FeedHistory(Store store)
{
    /// <summary>This many earlier steps, each with counts on its first day alone, show a feed's step.</summary>
    private const int StepsThatShowIt = 2;

    private static readonly StepCalendar Daily = new(StepSize.Day);

    /// <summary>The step of each feed's last table in this run, whose counts may not be stored yet.</summary>
    private readonly Dictionary<string, StepCalendar> _steps = [];
    private readonly HashSet<string> _written = [];
    private readonly Dictionary<string, KnownCells> _known = [];

    public KnownCells KnownIn(string feed) =>
        _known.GetValueOrDefault(feed) ?? (_known[feed] = new((first, last) => CellsAsync(feed, first, last)));
    /// <summary>The step of a part's dates. One more week of a weekly feed is too short to show it by itself.</summary>
    public async Task<StepSize> StepOfAsync(FeedPart part)
    {
        if (!part.HasTotals || !part.Time.Dates.Any())
        {
            return part.Time.Step;
        }

        var first = part.Time.Dates.First();
        var calendar = new StepCalendar(part.Time.Step, first.DayOfWeek);
        foreach (var size in (StepSize[])[StepSize.Month, StepSize.Week])
        {
            var other = new StepCalendar(size, first.DayOfWeek);
            if (calendar.Size == StepSize.Day && part.Time.Dates.All(date => other.StartOf(date) == date)
                && await HasStepAsync(part.Feed, other, first))
            {
                calendar = other;
            }
        }

        _steps[part.Feed] = calendar;
        return calendar.Size;
    }

    /// <summary>
    /// How many cells the feed has on a table's dates that the table does not have, as after a correction. Only a
    /// run's first table is compared, since the others may be further parts of it.
    /// </summary>
    public async Task<long> CellsLeftByAsync(FeedPart part)
    {
        if (!_written.Add(part.Feed) || !part.HasTotals || !part.Time.Dates.Any())
        {
            return 0;
        }

        var cells = await CellsAsync(part.Feed, part.Time.Dates.First(), part.Time.Dates.Last());
        return cells.Count(cell => !part.HasTotalOf(cell.Key));
    }

    private async Task<bool> HasStepAsync(string feed, StepCalendar calendar, DateOnly step)
    {
        if (_steps.TryGetValue(feed, out var known))
        {
            return known.Size == calendar.Size && known.StartOf(step) == step;
        }

        var from = calendar.Add(step, -StepsThatShowIt);
        var cells = await CellsAsync(feed, from, step.AddDays(-1));
        var dates = cells.Select(cell => cell.Key.Date).Distinct();
        return dates.SequenceEqual(calendar.Steps(from, step.AddDays(-1)))
            && store.Coverage.Read(feed).Covers(from.AddDays(1));
    }

    private async Task<List<CountCell>> CellsAsync(string feed, DateOnly first, DateOnly last)
    {
        try
        {
            return await store.Counts.ReadAsync(feed, Daily, first, last).SelectMany(cells => cells).ToListAsync();
        }
        catch (DamagedFileException)
        {
            // The Aggregator counts a damaged shard again when it comes to it.
            return [];
        }
    }
}
