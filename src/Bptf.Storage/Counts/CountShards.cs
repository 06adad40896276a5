using System.Runtime.CompilerServices;
using Bptf.Shared.Counts;
using Bptf.Shared.Time;

namespace Bptf.Storage.Counts;

/// <summary>One month of a feed's daily counts, sorted by key.</summary>
/// <param name="Through">The number of the last event segment that is counted in it.</param>
public sealed record Shard(CountCell[] Cells, long Through);

/// <summary>The daily counts: one Parquet file for each feed and month, and nothing else in their folder.</summary>
public sealed class CountShards(Store store)
{
    public string PathOf(string feed, DateOnly month) =>
        Path.Combine(store.FeedFolder("counts", feed), month.IsoMonth() + ".parquet");

    /// <summary>The first day of each month that has a shard, in order.</summary>
    public IReadOnlyList<DateOnly> Months(string feed) =>
        MonthsOf(store.Disk.List(store.FeedFolder("counts", feed), "*.parquet"));

    public Task<Shard?> ReadAsync(string feed, DateOnly month) =>
        ParquetFile.ReadAsync(store.Disk, PathOf(feed, month), ShardFormat.ReadAsync);

    /// <summary>The counts of the days in a range, rolled up to steps: sorted, and a month or so at a time.</summary>
    public async IAsyncEnumerable<CountCell[]> ReadAsync(
        string feed,
        StepCalendar calendar,
        DateOnly first,
        DateOnly last,
        [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        CountCell[] unfinished = [];
        foreach (var month in Months(feed).Where(month => month >= first.FirstOfMonth() && month <= last))
        {
            cancellation.ThrowIfCancellationRequested();
            var days = (await ReadAsync(feed, month))?.Cells ?? [];
            days = Array.FindAll(days, cell => cell.Key.Date >= first && cell.Key.Date <= last);
            if (calendar.Size == StepSize.Day)
            {
                yield return days;
                continue;
            }

            var steps = CountCell.Sum(
                [.. unfinished, .. days.Select(
                    cell => cell with { Key = cell.Key.On(calendar.StartOf(cell.Key.Date)) })]);
            var straddling = calendar.StartOf(month.AddMonths(1));
            unfinished = Array.FindAll(steps, cell => cell.Key.Date >= straddling);
            yield return steps[..^unfinished.Length];
        }

        yield return unfinished;
    }

    public async Task WriteAsync(Lease lease, string feed, DateOnly month, Shard shard) =>
        lease.Replace(PathOf(feed, month), (await ShardFormat.EncodeAsync(shard)).Span);

    internal static List<DateOnly> MonthsOf(FileSystemInfo[] entries)
    {
        var months = new List<DateOnly>();
        foreach (var entry in entries)
        {
            if (Days.TryParse(Path.GetFileNameWithoutExtension(entry.Name) + "-01", out var month))
            {
                months.Add(month);
            }
        }

        return months;
    }
}
