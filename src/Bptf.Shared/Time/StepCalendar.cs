using System.Globalization;

namespace Bptf.Shared.Time;

public enum StepSize
{
    Day,
    Week,
    Month,
}

/// <summary>Divides days into time steps. A step is named by its first day.</summary>
public sealed record StepCalendar(StepSize Size, DayOfWeek WeekStart = DayOfWeek.Monday)
{
    public DateOnly StartOf(DateOnly day) => Size switch
    {
        StepSize.Day => day,
        StepSize.Week => day.AddDays(-((day.DayOfWeek - WeekStart + 7) % 7)),
        _ => day.FirstOfMonth(),
    };

    public DateOnly Add(DateOnly step, int steps) => Size switch
    {
        StepSize.Day => step.AddDays(steps),
        StepSize.Week => step.AddDays(7 * steps),
        _ => step.AddMonths(steps),
    };

    public DateOnly LastDayOf(DateOnly step) => Add(step, 1).AddDays(-1);

    /// <summary>The steps that hold the days from <paramref name="first"/> to <paramref name="last"/>.</summary>
    public IEnumerable<DateOnly> Steps(DateOnly first, DateOnly last)
    {
        for (var step = StartOf(first); step <= last; step = Add(step, 1))
        {
            yield return step;
        }
    }
}

public static class Days
{
    /// <summary>The range of dates that an event may have.</summary>
    public static readonly DateOnly Earliest = new(1800, 1, 1), Latest = new(2199, 12, 31);

    public static DateOnly Min(DateOnly one, DateOnly other) => one < other ? one : other;

    public static DateOnly FirstOfMonth(this DateOnly day) => day.AddDays(1 - day.Day);

    public static DateOnly UtcDay(this DateTimeOffset time) => DateOnly.FromDateTime(time.UtcDateTime);

    public static DateTimeOffset UtcStart(this DateOnly day) => new(day, TimeOnly.MinValue, TimeSpan.Zero);

    /// <summary>The day as <c>2025-06-13</c>.</summary>
    public static string Iso(this DateOnly day) => day.ToString("O", CultureInfo.InvariantCulture);

    /// <summary>The day's month as <c>2025-06</c>.</summary>
    public static string IsoMonth(this DateOnly day) => day.Iso()[..7];

    public static bool TryParse(ReadOnlySpan<char> iso, out DateOnly day) =>
        DateOnly.TryParseExact(iso, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out day)
        && day >= Earliest && day <= Latest;
}
