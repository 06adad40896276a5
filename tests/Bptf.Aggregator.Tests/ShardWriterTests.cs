using Bptf.Aggregator;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Tests.Support;
using DuckDB.NET.Data;
using static Bptf.Tests.Support.StoreFilling;

namespace Bptf.Tests.Aggregator;

public sealed class ShardWriterTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Store _store;

    public ShardWriterTests() => _store = Store.OpenOrCreate(_folder.Path);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task An_event_is_its_feed_id_and_date_and_counts_once()
    {
        var one = Event(7, "2020-01-01", "FRA", "DEU", "040");

        var duplicates = await new ShardWriter(_store).StoreAsync(
            [new("a", new[] { one, one }), new("a", new[] { one, one with { Date = Day("2020-01-02") } }), new(
                "b", new[] { one })],
            default);
        await _store.AddAsync("a", one);

        Assert.Equal([1, 1, 0], duplicates);
        Assert.Equal([1, 1], (await _store.AllCountsAsync("a")).Select(cell => cell.Count));
        Assert.Single(await _store.AllCountsAsync("b"));
    }

    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(3, 2, 1)]
    [InlineData(1, 3, 2)]
    public async Task A_later_tables_cell_replaces_an_earlier_ones_in_whatever_order_they_arrive(int a, int b, int c)
    {
        await _store.AddAsync("feed", Event(1, "2020-01-01", "FRA", "DEU", "04", 100));

        foreach (var revision in new[] { a, b, c })
        {
            await _store.AddAsync(
                "feed",
                Event(null, "2020-01-01", "FRA", "DEU", "04", revision == 2 ? 7 : 5) with { Revision = revision });
        }

        Assert.Equal(105, Assert.Single(await _store.AllCountsAsync("feed")).Count);
    }

    [Fact]
    public async Task Many_small_overlapping_writes_by_rival_writers_give_exact_counts_in_few_files()
    {
        var events = RandomEvents(1200, days: 31);

        await Task.WhenAll(Enumerable.Range(0, 3).Select(writer => Task.Run(async () =>
        {
            foreach (var batch in events.Skip(200 * writer).Chunk(15))
            {
                await Store.Open(_folder.Path, new() { Syncs = false }).AddAsync("feed", batch);
            }
        })));

        Assert.Equal(
            events.CountBy(one => one.Cell).OrderBy(cell => cell.Key.Packed).Select(
                cell => (cell.Key, (long)cell.Value)),
            (await _store.AllCountsAsync("feed")).Select(cell => (cell.Key, cell.Count)));
        Assert.InRange(Directory.GetFiles(_folder["events"], "*", SearchOption.AllDirectories).Length, 1, 16);
        Assert.Empty(Directory.GetFileSystemEntries(_store.Staging));
    }

    [Fact]
    public async Task DuckDB_pointed_at_the_counts_folder_gets_the_same_totals()
    {
        var events = RandomEvents(3000, days: 100);
        foreach (var batch in events.Chunk(700))
        {
            await _store.AddAsync("feed", [.. batch, .. events[..50]]);
        }

        using var duck = new DuckDBConnection("DataSource=:memory:");
        duck.Open();
        using var query = duck.CreateCommand();
        query.CommandText = $"""
            select concat_ws(' ', feed, strftime(date, '%Y-%m'), sender, action, sum(count))
            from read_parquet('{_folder["counts"]}/**') group by feed, strftime(date, '%Y-%m'), sender, action order by 1
            """;
        using var rows = query.ExecuteReader();

        Assert.Equal(
            events.CountBy(one => $"feed {one.Date:yyyy-MM} {one.Sender} {one.Code.Action:D2}")
                .Select(group => $"{group.Key} {group.Value}").Order(StringComparer.Ordinal),
            rows.Cast<System.Data.IDataRecord>().Select(row => row.GetString(0)));
    }

    [Fact]
    public async Task A_damaged_shard_is_named_when_read_and_counted_again_when_written()
    {
        await _store.AddAsync("feed", Event(1, "2020-01-01", "FRA", "DEU", "04"));
        var shard = _store.Counts.PathOf("feed", Day("2020-01-01"));
        File.WriteAllText(shard, "PAR1 and then nothing");

        Assert.Equal(shard, (await Assert.ThrowsAsync<DamagedFileException>(() => _store.AllCountsAsync("feed"))).Path);
        await _store.AddAsync("feed", Event(2, "2020-01-01", "FRA", "DEU", "04"));

        Assert.Equal(2, Assert.Single(await _store.AllCountsAsync("feed")).Count);
    }

    [Fact]
    public async Task Counts_whose_events_are_gone_are_never_overwritten()
    {
        await _store.AddAsync("feed", Event(1, "2020-01-01", "FRA", "DEU", "04", 9));
        Directory.Delete(_folder["events"], recursive: true);

        await Assert.ThrowsAsync<DamagedFileException>(
            () => _store.AddAsync("feed", Event(2, "2020-01-01", "FRA", "DEU", "04")));

        Assert.Equal(9, Assert.Single(await _store.AllCountsAsync("feed")).Count);
    }

    private static CameoEvent[] RandomEvents(int count, int days)
    {
        var random = new Random(1);
        string[] senders = ["FRA", "USA", "CHN"];
        return [.. Enumerable.Range(0, count).Select(id => Event(
            id, $"{Day("2020-01-01").AddDays(random.Next(days)):O}", senders[random.Next(3)], "DEU", $"{random.Next(1, 21):D2}1"))];
    }
}
