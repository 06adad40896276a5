using Bptf.Aggregator.Counting;
using Bptf.Shared.Counts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Counts;
using Bptf.Storage.Events;
using Bptf.Storage.Status;

namespace Bptf.Aggregator;

/// <summary>
/// Checks every shard against the events behind it, and the coverage. It may run beside the Aggregators.
/// </summary>
public sealed class ShardCheck(Store store, RepairLevel repair)
{
    private const string IngestAgain = "ingest its exports again, or pull them with --force";
    private const string Restore = $"Restore a backup, or run `bptf verify --repair --accept-loss` and {IngestAgain}.";

    public async Task<List<Finding>> RunAsync(Action<double> progress, CancellationToken cancellation)
    {
        var findings = store.Feeds().SelectMany(CheckCoverage).ToList();
        var months = store.Feeds()
            .SelectMany(
                feed => store.Counts.Months(feed).Union(store.Events.Months(feed)).Order(),
                (feed, month) => (feed, month))
            .ToList();
        foreach (var (done, (feed, month)) in months.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            if (await CheckAsync(feed, month, cancellation) is { } finding)
            {
                findings.Add(finding);
            }

            progress((done + 1.0) / months.Count);
        }

        return findings;
    }

    /// <summary>
    /// The first look takes no lease, so that it writes nothing and holds up no one. What it finds may be a write
    /// under way, so a second look is taken under the lease, where the store can be written to.
    /// </summary>
    private async Task<Finding?> CheckAsync(string feed, DateOnly month, CancellationToken cancellation)
    {
        var glance = await ExamineAsync(feed, month, store.Events.List(feed, month).Live);
        if (glance is null)
        {
            return null;
        }

        try
        {
            return await MonthFiles.ChangeAsync(
                store, feed, month, files => MendAsync(files, feed, month), cancellation);
        }
        catch (Exception error) when (repair == RepairLevel.None && error is IOException or UnauthorizedAccessException)
        {
            return glance.Finding;
        }
    }

    private async Task<Fault?> ExamineAsync(string feed, DateOnly month, IReadOnlyList<Segment> segments)
    {
        var path = store.Counts.PathOf(feed, month);
        var last = MonthFiles.LastWriteOf(segments);
        var (shard, problem) = await ReadShardAsync(feed, month);
        var (cells, damaged) = await RecountAsync(segments);
        if (damaged.Count > 0)
        {
            return new(new(damaged[0].Path, "its events cannot be read", Restore), null, damaged);
        }

        if (!MonthFiles.IsWhole(segments) || shard?.Through > last || (problem is not null && last == 0))
        {
            return new(new(path, "some of the events behind it are missing", Restore), null, []);
        }

        if (last == 0 || (shard?.Through == last && shard.Cells.SequenceEqual(cells)))
        {
            return null;
        }

        problem ??= shard is null ? "it is missing" : "its counts are not those of the stored events";
        return new(new(path, problem, "Run `bptf verify --repair`."), cells, []);
    }

    private async Task<Finding?> MendAsync(MonthFiles files, string feed, DateOnly month)
    {
        var fault = await ExamineAsync(feed, month, files.Segments);
        if (fault?.RightCounts is { } cells && repair != RepairLevel.None)
        {
            await files.WriteShardAsync(cells);
            return fault.Finding with { Remedy = "It was counted again from the events.", Repaired = true };
        }

        if (fault is null || repair != RepairLevel.AcceptLoss)
        {
            return fault?.Finding;
        }

        // Its days would otherwise pass for quiet ones.
        await store.Coverage.ForgetAsync(feed, month, CancellationToken.None);
        store.SetAside(store.Counts.PathOf(feed, month));
        fault.Damaged.ForEach(segment => store.SetAside(segment.Path));
        await files.StartOverWithoutAsync(fault.Damaged);
        return fault.Finding with { Remedy = $"{month.IsoMonth()} is now missing: {IngestAgain}.", Repaired = true };
    }

    private async Task<(Shard? Shard, string? Problem)> ReadShardAsync(string feed, DateOnly month)
    {
        try
        {
            return (await store.Counts.ReadAsync(feed, month), null);
        }
        catch (DamagedFileException damage)
        {
            return (null, damage.Reason);
        }
    }

    /// <summary>Reads every column, so that damage to any of them shows.</summary>
    private async Task<(CountCell[] Cells, List<Segment> Damaged)> RecountAsync(IEnumerable<Segment> segments)
    {
        var recount = new Recount();
        var damaged = new List<Segment>();
        foreach (var segment in segments)
        {
            try
            {
                recount.Add(await store.Events.ReadAsync(segment, withUrls: true));
            }
            catch (Exception error) when (error is DamagedFileException or FileNotFoundException)
            {
                damaged.Add(segment);
            }
        }

        return (recount.Counts(), damaged);
    }

    private Finding[] CheckCoverage(string feed)
    {
        try
        {
            store.Coverage.Read(feed);
            return [];
        }
        catch (DamagedFileException damage) when (repair == RepairLevel.AcceptLoss)
        {
            store.SetAside(damage.Path);
            store.Disk.Delete(damage.Path);
            var remedy = $"That year is now missing: {IngestAgain}.";
            return [new(damage.Path, damage.Reason, remedy, Repaired: true), .. CheckCoverage(feed)];
        }
        catch (DamagedFileException damage)
        {
            return [new(damage.Path, damage.Reason, $"Run `bptf verify --repair --accept-loss` and {IngestAgain}.")];
        }
    }

    /// <param name="RightCounts">Null where events are lost, so that the month cannot be counted again.</param>
    private sealed record Fault(Finding Finding, CountCell[]? RightCounts, List<Segment> Damaged);
}
