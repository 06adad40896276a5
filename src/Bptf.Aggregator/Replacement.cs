using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Storage.Coverage;

namespace Bptf.Aggregator;

/// <summary>What a replacement did to one feed.</summary>
/// <param name="Days">How many days it replaced, from the first to the last.</param>
public sealed record ReplacedDays(string Feed, DateOnly First, DateOnly Last, int Days, long Removed, long Added)
{
    /// <summary>What became of the late reports of other days, which are in neither of those sums.</summary>
    public StoreChange OtherDays { get; init; }
}

/// <summary>
/// Replaces what feeds hold on some days. The new events are first gathered in a store of their own, so that nothing
/// is given up before all of them have been read.
/// </summary>
public sealed class Replacement(Store store) : IDisposable
{
    /// <summary>Where the new events go. The days that it covers are those that are replaced.</summary>
    public Store Scratch { get; } =
        Store.OpenOrCreate(Path.Combine(store.Staging, $"{Guid.NewGuid():N}.replacement"), store.Disk);

    /// <summary>Replaces month after month, each at one stroke. After a crash it can be done again.</summary>
    public async Task<IReadOnlyList<ReplacedDays>> ApplyAsync(CancellationToken cancellation)
    {
        var feeds = Scratch.Feeds().ToDictionary(feed => feed, Scratch.Coverage.Read);
        foreach (var (feed, coverage) in feeds)
        {
            RequireWholeDays(feed, coverage);
        }

        var replaced = new List<ReplacedDays>();
        foreach (var (feed, coverage) in feeds)
        {
            replaced.Add(await ApplyAsync(feed, coverage, cancellation));
        }

        return replaced;
    }

    public void Dispose() => Directory.Delete(Scratch.Root, recursive: true);

    // Events do not say which export brought them, so part of a day cannot be replaced.
    private void RequireWholeDays(string feed, FeedCoverage coverage)
    {
        if (coverage.Days.Count == 0)
        {
            throw new BptfException($"The files cover no day of {feed}, so they replace nothing. Nothing was changed.");
        }

        var held = store.Coverage.Read(feed);
        foreach (var day in coverage.Days)
        {
            if (!coverage.Includes(held, day))
            {
                throw new BptfException(
                    $"The files cover only part of what {feed} holds of {day.Iso()}, and the rest would be lost. " +
                    "Give all of that day's exports, or run `bptf forget` for it first. Nothing was changed.");
            }
        }
    }

    private async Task<ReplacedDays> ApplyAsync(string feed, FeedCoverage coverage, CancellationToken cancellation)
    {
        var result = new ReplacedDays(feed, coverage.Days[0], coverage.Days[^1], coverage.Days.Count, 0, 0);
        var writer = new ShardWriter(store);
        var held = store.Events.Months(feed).Union(store.Counts.Months(feed));
        var covered = coverage.Days.Select(day => day.FirstOfMonth()).ToHashSet();
        foreach (var month in held.Where(covered.Contains).Union(Scratch.Events.Months(feed)).Order())
        {
            var events = await ReadAsync(feed, month);
            if (covered.Contains(month))
            {
                CameoEvent[] onTheDays = [.. events.Where(one => coverage.Covers(one.Date))];
                var (removed, added) = await MonthFiles.ChangeAsync(
                    store, feed, month, files => files.ReplaceAsync(coverage.Covers, onTheDays), cancellation);
                result = result with { Removed = result.Removed + removed, Added = result.Added + added };
            }

            // Exports also carry late reports of days that they do not cover. Those are added as ever.
            CameoEvent[] backDated = [.. events.Where(one => !coverage.Covers(one.Date))];
            var changes = await writer.StoreAndAccountAsync([new(feed, backDated)], cancellation);
            result = result with { OtherDays = result.OtherDays + changes[0] };
        }

        await store.Coverage.AddAsync(feed, coverage.Periods(), cancellation);
        return result;
    }

    private async Task<List<CameoEvent>> ReadAsync(string feed, DateOnly month)
    {
        var events = new List<CameoEvent>();
        foreach (var segment in Scratch.Events.List(feed, month).Live)
        {
            events.AddRange(await Scratch.Events.ReadAsync(segment, withUrls: true));
        }

        return events;
    }
}
