using System.IO.Hashing;
using System.Runtime.InteropServices;
using Bptf.Shared.Counts;

namespace Bptf.Trainer.Fitting.Windows;

/// <summary>Tells whether a day's counts are still what they were.</summary>
internal readonly record struct DayStamp(DateOnly Date, long Total, ulong Hash);

/// <summary>The counts of one day, sorted by key.</summary>
internal sealed class DayCounts(DateOnly date, CountCell[] cells)
{
    public DateOnly Date => date;

    public CountCell[] Cells => cells;

    public DayStamp Stamp { get; } =
        new(date, cells.Sum(cell => cell.Count), XxHash3.HashToUInt64(MemoryMarshal.AsBytes(cells.AsSpan())));

    /// <summary>Splits cells that are sorted by key.</summary>
    public static IEnumerable<DayCounts> Split(CountCell[] cells)
    {
        var start = 0;
        for (var end = 1; end <= cells.Length; end++)
        {
            if (end == cells.Length || cells[end].Key.Date != cells[start].Key.Date)
            {
                yield return new(cells[start].Key.Date, cells[start..end]);
                start = end;
            }
        }
    }
}
