using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;
using Bptf.Aggregator.Counting;
using Bptf.Shared.Cameo;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Storage.Columns;

namespace Bptf.Aggregator;

/// <summary>Turns events into shards, each event counted once. Any number may write to one store.</summary>
public sealed class ShardWriter(Store store) : IEventSink
{
    private static readonly Counter<long> Stored = new Meter("Bptf.Aggregator")
        .CreateCounter<long>("bptf.events.stored", description: "Events that reached the store, new or duplicate.");

    private readonly MonthCaches _caches = new(store);

    public async Task<long[]> StoreAsync(IReadOnlyList<EventBatch> batches, CancellationToken cancellation) =>
        Array.ConvertAll(await StoreAndAccountAsync(batches, cancellation), change => change.NotCounted);

    public async Task<StoreChange[]> StoreAndAccountAsync(
        IReadOnlyList<EventBatch> batches, CancellationToken cancellation)
    {
        var changes = new StoreChange[batches.Count];
        var months = MonthBatch.ByMonth(batches);
        await Parallel.ForEachAsync(
            months, cancellation, (monthBatch, token) => StoreAsync(monthBatch, batches, changes, token));
        return changes;
    }

    public async Task RecordAsync(IReadOnlyList<ExportNotice> notices, CancellationToken cancellation)
    {
        foreach (var feed in notices.GroupBy(notice => notice.Feed))
        {
            await store.Coverage.AddAsync(feed.Key, feed.SelectMany(notice => notice.Covers), cancellation);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Account(
        MonthBatch monthBatch,
        ReadOnlySpan<CameoEvent> events,
        ReadOnlySpan<EventOutcome> outcomes,
        StoreChange[] changes)
    {
        var all = default(StoreChange);
        var row = 0;
        foreach (var stretch in monthBatch.Stretches)
        {
            var change = default(StoreChange);
            for (var end = row + stretch.Length; row < end; row++)
            {
                change += outcomes[row].ToChange(events[row].Count);
            }

            changes[stretch.Batch] += change;
            all += change;
        }

        Stored.Add(all.Added + all.ReplacedNew, new("feed", monthBatch.Feed), new("outcome", "new"));
        Stored.Add(all.NotCounted, new("feed", monthBatch.Feed), new("outcome", "duplicate"));
    }

    private async ValueTask StoreAsync(
        MonthBatch monthBatch, IReadOnlyList<EventBatch> batches, StoreChange[] changes, CancellationToken cancellation)
    {
        using var events = new Rented<CameoEvent>(monthBatch.Count);
        using var outcomes = new Rented<EventOutcome>(monthBatch.Count);
        monthBatch.Copy(batches, events.Span);
        await MonthFiles.ChangeAsync(store, monthBatch.Feed, monthBatch.Month, AddAsync, cancellation);
        lock (changes)
        {
            Account(monthBatch, events.Span, outcomes.Span, changes);
        }

        async Task<int> AddAsync(MonthFiles month)
        {
            var cache = _caches.Take(monthBatch.Feed, monthBatch.Month);
            var stored = await month.AddAsync(events.Memory, outcomes.Memory, cache);
            _caches.PutBack(monthBatch.Feed, monthBatch.Month, cache);
            return stored;
        }
    }
}
