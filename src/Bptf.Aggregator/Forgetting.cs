using Bptf.Shared.Time;
using Bptf.Storage;

namespace Bptf.Aggregator;

/// <summary>
/// Removes the events and the coverage of a range of a feed's days. It may run beside the Aggregators.
/// </summary>
public sealed class Forgetting(Store store, string feed, DateOnly first, DateOnly last)
{
    /// <summary>
    /// The sum of the counts that would go, and the days that have counts or coverage. It writes nothing.
    /// </summary>
    public async Task<(long Events, IReadOnlyList<DateOnly> Days)> SurveyAsync(CancellationToken cancellation)
    {
        var events = 0L;
        var days = new SortedSet<DateOnly>(store.Coverage.Read(feed).Days.Where(Holds));
        await foreach (var cells in store.Counts.ReadAsync(feed, new(StepSize.Day), first, last, cancellation))
        {
            events += cells.Sum(cell => cell.Count);
            days.UnionWith(cells.Select(cell => cell.Key.Date).Distinct());
        }

        return (events, [.. days]);
    }

    /// <summary>
    /// The coverage goes first, so that what a crash leaves are days that are missing, and not days that seem quiet.
    /// </summary>
    /// <returns>The sum of the counts that went.</returns>
    public async Task<long> RunAsync(CancellationToken cancellation)
    {
        await store.Coverage.ForgetAsync(feed, first, last, cancellation);
        var removed = 0L;
        var months = store.Events.Months(feed).Union(store.Counts.Months(feed));
        foreach (var month in months.Where(month => month >= first.FirstOfMonth() && month <= last))
        {
            var change = await MonthFiles.ChangeAsync(
                store, feed, month, files => files.ReplaceAsync(Holds, []), cancellation);
            removed += change.Removed;
        }

        // An export may have been recorded meanwhile, whose events have just gone.
        await store.Coverage.ForgetAsync(feed, first, last, cancellation);
        return removed;
    }

    private bool Holds(DateOnly day) => day >= first && day <= last;
}
