namespace Bptf.Reading.Coverage;

/// <summary>
/// Finds the few rows that lie far from the rest of a file, as those with a mistyped date do. If the file covered the
/// time up to them, all the days between would be taken for days without events.
/// </summary>
internal static class StrayDays
{
    /// <summary>No gap of this many days or fewer makes a stray.</summary>
    private const int HarmlessGap = 7;

    /// <summary>A stray lies this many times further out than any two days of the body lie apart.</summary>
    private const int GapRatio = 4;

    /// <summary>Up to this many rows are few in any file. More are few if their days are thin.</summary>
    private const int FewRows = 2;

    /// <summary>The days before a day with this many times fewer rows than usual are late reports.</summary>
    private const int ThinDayRatio = 10;

    /// <returns>The days from the first that is no stray to the last.</returns>
    public static List<DayRows> Body(List<DayRows> days)
    {
        // The body starts as the days that hold the middle half of the rows, and grows outwards.
        var quarter = days.Sum(day => day.Rows) / 4;
        var first = DaysHolding(days, quarter);
        var last = days.Count - 1 - DaysHolding(Enumerable.Reverse(days), quarter);
        var typical = RowsOnATypicalDay(days);
        int GapAfter(int day) => days[day + 1].Day.DayNumber - days[day].Day.DayNumber;

        var widestGap = Enumerable.Range(first, last - first).Select(GapAfter).DefaultIfEmpty(1).Max();
        bool Joins(int gap, Func<List<DayRows>> beyond)
        {
            if (gap > Math.Max(HarmlessGap, GapRatio * widestGap) && AreFew(beyond(), typical))
            {
                return false;
            }

            widestGap = Math.Max(widestGap, gap);
            return true;
        }

        while (first > 0 && Joins(GapAfter(first - 1), () => days[..first]))
        {
            first--;
        }

        while (last < days.Count - 1 && Joins(GapAfter(last), () => days[(last + 1)..]))
        {
            last++;
        }

        return days[first..(last + 1)];
    }

    /// <summary>
    /// Drops the first days of a publisher's file where they hold only late reports of earlier events.
    /// </summary>
    public static List<DayRows> WithoutLateReports(List<DayRows> days)
    {
        var typical = RowsOnATypicalDay(days);
        var start = 0;
        var earlier = days[0].Rows;
        for (var day = 1; day < days.Count && earlier < typical; day++)
        {
            if (days[day].Day.DayNumber - days[day - 1].Day.DayNumber > HarmlessGap)
            {
                start = day;
            }

            earlier += days[day].Rows;
        }

        return days[days.FindIndex(start, day => day.Rows * ThinDayRatio >= typical)..];
    }

    private static bool AreFew(List<DayRows> days, long typical) =>
        days.Sum(day => day.Rows) <= FewRows || days.TrueForAll(day => day.Rows * 2 < typical);

    /// <summary>How many days, taken in order, hold no more than some number of rows.</summary>
    private static int DaysHolding(IEnumerable<DayRows> days, long rows) =>
        days.TakeWhile(day => (rows -= day.Rows) >= 0).Count();

    /// <summary>The rows on the day of the median row, where days are ordered by their size.</summary>
    private static long RowsOnATypicalDay(List<DayRows> days)
    {
        var bySize = days.OrderBy(day => day.Rows).ToList();
        return bySize[DaysHolding(bySize, days.Sum(day => day.Rows) / 2)].Rows;
    }
}
