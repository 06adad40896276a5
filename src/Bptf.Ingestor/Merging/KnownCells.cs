using Bptf.Shared.Counts;
using Bptf.Shared.Time;

namespace Bptf.Ingestor.Merging;

/// <summary>The counts that a feed had before a run, and those that the run's lists have given since.</summary>
internal sealed class KnownCells(Func<DateOnly, DateOnly, Task<List<CountCell>>> readStored)
{
    private readonly HashSet<DateOnly> _monthsRead = [];

    public HashSet<CellKey> Stored { get; } = [];

    public HashSet<CountCell> Counts { get; } = [];

    public HashSet<DateOnly> Days { get; } = [];

    /// <summary>Reads the month of a day, unless the run has done so, and may have written to it since.</summary>
    public async ValueTask ReadMonthAsync(DateOnly day)
    {
        var month = day.FirstOfMonth();
        if (!_monthsRead.Add(month))
        {
            return;
        }

        foreach (var cell in await readStored(month, month.AddMonths(1).AddDays(-1)))
        {
            Stored.Add(cell.Key);
            Add(cell);
        }
    }

    public void Add(CountCell cell)
    {
        Counts.Add(cell);
        Days.Add(cell.Key.Date);
    }
}
