using Bptf.Shared.Time;

namespace Bptf.Trainer.Fitting.Windows;

/// <summary>
/// What a feed's newest days with events show: where its data really ends, and whether it is of days at all.
/// </summary>
/// <param name="Last">The newest day that is no stray, or null where the feed has no events.</param>
/// <param name="Strays">
/// Later days that hold a row or so, far from all others. Their dates were probably mistyped.
/// </param>
/// <param name="TotalsOf">The steps that the counts are totals of, where those are weeks or months.</param>
public sealed record RecentDays(DateOnly? Last, IReadOnlyList<DateOnly> Strays, StepCalendar? TotalsOf)
{
    /// <summary>How many days it takes to tell.</summary>
    internal const int Needed = 12;

    /// <summary>So many days do not fall on one weekday by chance.</summary>
    private const int LeastForRhythm = 6;

    private const int MostStrayCells = 10;

    /// <param name="days">The newest first, each with its number of cells.</param>
    internal static RecentDays Of(List<(DateOnly Date, int Cells)> days, DateOnly today)
    {
        var strays = new List<DateOnly>();
        while (StraysAtEnd(days, today) is var count and > 0)
        {
            strays.AddRange(days[..count].Select(day => day.Date));
            days = days[count..];
        }

        return new(days.Count == 0 ? null : days[0].Date, strays, RhythmOf(days.ConvertAll(day => day.Date)));
    }

    /// <summary>
    /// How many of the newest days are small, and lie in the future or far after the day before them.
    /// </summary>
    private static int StraysAtEnd(List<(DateOnly Date, int Cells)> days, DateOnly today)
    {
        if (days.Count < 4)
        {
            return 0;
        }

        var small = Math.Min(MostStrayCells, Median(days.Skip(1).Select(day => day.Cells)) / 2);
        var gaps = days.Zip(days.Skip(1), (later, earlier) => later.Date.DayNumber - earlier.Date.DayNumber).ToList();
        var usualGap = Median(gaps.Skip(1));
        for (var i = 0; i < gaps.Count && days[i].Cells <= small; i++)
        {
            if (days[i].Date > today || gaps[i] > 2 * usualGap)
            {
                return i + 1;
            }
        }

        return 0;
    }

    private static StepCalendar? RhythmOf(List<DateOnly> dates)
    {
        if (dates.Count < LeastForRhythm)
        {
            return null;
        }

        if (dates.TrueForAll(date => date.Day == 1))
        {
            return new(StepSize.Month);
        }

        var weekday = dates[0].DayOfWeek;
        return dates.TrueForAll(date => date.DayOfWeek == weekday) ? new(StepSize.Week, weekday) : null;
    }

    private static int Median(IEnumerable<int> values)
    {
        var sorted = values.Order().ToList();
        return sorted[sorted.Count / 2];
    }
}
