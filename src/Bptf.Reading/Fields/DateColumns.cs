using Bptf.Shared.Time;

namespace Bptf.Reading.Fields;

/// <summary>Where a row's date is: in one column, or split over a year and its parts. Or -1.</summary>
internal sealed record DateColumns
{
    public int Date { get; init; } = -1;

    public int Year { get; init; } = -1;

    public int Month { get; init; } = -1;

    public int Day { get; init; } = -1;

    /// <summary>Whether the one column holds months, such as 2025-06.</summary>
    public bool HoldsMonths { get; init; }

    /// <summary>The column of ISO weeks, which go with the year.</summary>
    public int Week { get; init; } = -1;

    /// <summary>The step that the name or the form of the dates speaks of. Each is read as its first day.</summary>
    public StepSize Step { get; init; }

    public IEnumerable<int> All => [Date, Year, Month, Day, Week];
}
