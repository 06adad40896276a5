using Bptf.Aggregator;
using Bptf.Shared.Cameo;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using static Bptf.Tests.Support.StoreFilling;

namespace Bptf.Tests.Aggregator;

/// <summary>How events with ids, listed events and totals come together, and what their receipts say.</summary>
public sealed class CountingTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly FailingDisk _disk = new() { Syncs = false };
    private readonly Store _store;
    private readonly ShardWriter _writer;

    public CountingTests()
    {
        _store = Store.OpenOrCreate(_folder.Path, _disk);
        _writer = new(_store);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_total_that_replaces_another_says_what_it_replaced()
    {
        Assert.Equal(new() { Added = 900 }, await StoreAsync(Total(900, revision: 1)));
        Assert.Equal(new() { Duplicates = 900 }, await StoreAsync(Total(900, revision: 2)));
        Assert.Equal(
            new() { ReplacedCells = 1, ReplacedOld = 900, ReplacedNew = 9 }, await StoreAsync(Total(9, revision: 3)));
        Assert.Equal(9, await SumAsync());
    }

    [Fact]
    public async Task An_id_that_comes_again_with_other_content_counts_only_when_it_is_to_add_and_then_once()
    {
        var first = Event(1, "2024-03-01", "FRA", "DEU", "042");
        var other = Event(1, "2024-03-01", "KEN", "EGY", "190", 2);
        var unrelated = Event(2, "2024-03-01", "BRA", "ARG", "112", 4);
        await StoreAsync(first);

        Assert.Equal(new() { Added = 4, Conflicting = 2 }, await StoreAsync(other, unrelated));
        CameoEvent[] adding = [other with { Adds = true }, unrelated with { Adds = true }];
        Assert.Equal(new() { Added = 2, Duplicates = 4 }, await StoreAsync(adding));
        Assert.Equal(new() { Duplicates = 6 }, await StoreAsync(adding));
        Assert.Equal(7, await SumAsync());
    }

    [Fact]
    public async Task Listed_events_add_up_until_a_later_total_replaces_them()
    {
        Assert.Equal(new() { Added = 2 }, await StoreAsync(Listed(1, revision: 1), Listed(2, revision: 1)));
        Assert.Equal(new() { Added = 1, Duplicates = 1 }, await StoreAsync(Listed(2, 2), Listed(3, 2)));
        Assert.Equal(
            new() { ReplacedCells = 1, ReplacedOld = 3, ReplacedNew = 2 }, await StoreAsync(Total(2, revision: 3)));
        Assert.Equal(new() { Duplicates = 1 }, await StoreAsync(Listed(3, revision: 4)));
        Assert.Equal(2, await SumAsync());
    }

    [Fact]
    public async Task A_list_that_version_1_stored_as_totals_does_not_count_twice()
    {
        await StoreAsync(Total(2, revision: 1));

        Assert.Equal(new() { WithinTotals = 2 }, await StoreAsync(Listed(1, revision: 2), Listed(2, revision: 2)));
        Assert.Equal(new() { Added = 1 }, await StoreAsync(Listed(3, revision: 3)));
        Assert.Equal(3, await SumAsync());
    }

    [Fact]
    public async Task A_listed_event_that_was_taken_to_be_among_a_total_can_be_added_after_all_and_only_once()
    {
        await StoreAsync(Total(9, revision: 1));
        await StoreAsync(Listed(1, revision: 2));

        Assert.Equal(new() { Added = 1 }, await StoreAsync(Listed(1, revision: 3) with { Adds = true }));
        Assert.Equal(new() { Duplicates = 1 }, await StoreAsync(Listed(1, revision: 4) with { Adds = true }));
        Assert.Equal(10, await SumAsync());
    }

    [Fact]
    public async Task Whatever_rival_writers_store_their_receipts_add_up_and_a_recount_agrees()
    {
        var random = new Random(5);
        ShardWriter[] writers = [_writer, _writer, new(_store)];
        var gained = 0L;
        for (var round = 1; round <= 60; round++)
        {
            var events = Enumerable.Range(0, 12).Select(_ => RandomEvent(random, round)).ToArray();
            var change = (await writers[random.Next(3)].StoreAndAccountAsync([new("feed", events)], default))[0];

            gained += change.Gain;
            Assert.Equal(events.Sum(one => one.Count), change.Added + change.ReplacedNew + change.NotCounted);
            Assert.Equal(gained, await SumAsync());
        }
    }

    [Fact]
    public async Task A_writer_does_not_read_again_what_it_has_just_written()
    {
        await StoreAsync(Event(1, "2024-03-01", "FRA", "DEU", "04"), Event(9, "2024-03-01", "FRA", "DEU", "04"));
        await StoreAsync(Event(5, "2024-03-01", "FRA", "DEU", "04"));
        _disk.Fails = (operation, path) => operation == "read" && path.EndsWith(".parquet", StringComparison.Ordinal);

        var change = await StoreAsync(
            Event(9, "2024-03-01", "FRA", "DEU", "04"), Event(6, "2024-03-01", "FRA", "DEU", "04"));

        Assert.Equal(new() { Added = 1, Duplicates = 1 }, change);
    }

    private static CameoEvent Total(long count, long revision) =>
        Event(null, "2024-03-01", "KEN", "EGY", "19", count) with { Revision = revision };

    private static CameoEvent Listed(long id, long revision) =>
        Event(id, "2024-03-01", "KEN", "EGY", "190") with { Revision = revision };

    private static CameoEvent RandomEvent(Random random, int round)
    {
        var one = Event(null, $"2024-03-0{random.Next(1, 3)}", "KEN", "EGY", $"1{random.Next(4)}", random.Next(1, 3));
        var revision = round + random.Next(3);
        var adds = random.Next(4) == 0;
        return random.Next(8) switch
        {
            0 => one with { Revision = revision, Count = random.Next(6) },
            < 5 => one with { Id = 1000 + random.Next(60), Revision = revision, Adds = adds },
            _ => one with { Id = random.Next(60), Adds = adds },
        };
    }

    private async Task<StoreChange> StoreAsync(params CameoEvent[] events) =>
        (await _writer.StoreAndAccountAsync([new("feed", events)], default))[0];

    /// <summary>The sum of the shards, once they have been checked against a recount of the events.</summary>
    private async Task<long> SumAsync()
    {
        Assert.Empty(await new ShardCheck(_store, RepairLevel.None).RunAsync(_ => { }, default));
        return (await _store.AllCountsAsync("feed")).Sum(cell => cell.Count);
    }
}
