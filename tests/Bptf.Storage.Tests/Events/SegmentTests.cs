using System.Data;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Storage;
using Bptf.Storage.Events;
using Bptf.Tests.Support;
using DuckDB.NET.Data;
using static Bptf.Tests.Support.StoreFilling;

namespace Bptf.Tests.Storage;

/// <summary>The store and DuckDB must both find in a file what was written.</summary>
public sealed class SegmentTests : IDisposable
{
    private static readonly DateOnly Month = Day("2024-03-01");

    private readonly TempFolder _folder = new();
    private readonly Store _store;

    public SegmentTests() => _store = Store.OpenOrCreate(_folder.Path);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(9, 1)]
    [InlineData(700, 30)]
    [InlineData(8193, 2)]
    [InlineData(17_000, 9000)]
    public async Task Every_column_comes_back_as_it_was_written(int rows, int runLength)
    {
        var events = RandomEvents(rows, runLength);

        var segment = await WriteAsync(events);

        Assert.Equal(events, await _store.Events.ReadAsync(segment, withUrls: true));
        Assert.Equal(events, ReadWithDuckDb(segment, "true"));
        Assert.Equal(SegmentSummary.Of(events), await _store.Events.ReadSummaryAsync(segment));
    }

    [Fact]
    public async Task Readers_that_skip_row_groups_by_date_lose_no_event()
    {
        CameoEvent[] events = [.. RandomEvents(20_000, 3).OrderBy(one => one.Date)];
        var segment = await WriteAsync(events);

        foreach (var day in new[] { events[0].Date, events[8192].Date, events[^1].Date })
        {
            var expected = events.Where(one => one.Date == day).ToList();
            Assert.Equal(expected, await _store.Events.ReadAsync(segment, withUrls: true, day, day));
            Assert.Equal(expected, ReadWithDuckDb(segment, $"date = '{day:O}'"));
        }
    }

    [Fact]
    public async Task The_events_of_one_article_share_its_url_and_the_footer_says_what_there_is()
    {
        var one = Event(1, "2024-03-05", "FRA", "DEU", "04") with { Url = "https://news.example/a" };
        var segment = await WriteAsync([one, one with { Id = 2, Url = new(one.Url) }]);

        var read = await _store.Events.ReadAsync(segment, withUrls: true);
        var summary = await _store.Events.ReadSummaryAsync(segment);

        Assert.Same(read[0].Url, read[1].Url);
        Assert.Equal((true, false, false), (summary.HasUrls, summary.HasRoles, summary.HasStories));
        Assert.Equal((one.Date, one.Date), (summary.FirstDay, summary.LastDay));
    }

    [Fact]
    public async Task Files_name_their_writer_and_DuckDB_finds_dates_utc_times_and_the_range_of_each_text()
    {
        var events = RandomEvents(700, 1);
        var segment = await WriteAsync(events);
        CountCell[] cells = [new(new(Month, Actor.Parse("FRA"), Actor.Parse("DEU"), 4), 7)];
        await Lease.RunAsync(
            _store,
            "test",
            async lease =>
            {
                await _store.Counts.WriteAsync(lease, "feed", Month, new(cells, 1));
                return true;
            },
            default);

        Assert.Equal(["TIMESTAMP WITH TIME ZONE"], Query($"select distinct typeof(published) from '{segment.Path}'"));
        foreach (var file in new[] { segment.Path, _store.Counts.PathOf("feed", Month) })
        {
            Assert.StartsWith("Parquet.Net", Query($"select created_by from parquet_file_metadata('{file}')")[0]);
            Assert.Equal(
                ["DateType()"], Query($"select logical_type from parquet_schema('{file}') where name = 'date'"));
            var texts = Query($"select name from parquet_schema('{file}') where type = 'BYTE_ARRAY'");
            Assert.NotEmpty(texts);
            Assert.All(texts, text => Assert.Equal(
                Query($"select min({text}) || max({text}) from '{file}'"),
                Query($"select stats_min_value || stats_max_value from parquet_metadata('{file}') "
                    + $"where path_in_schema = '{text}'")));
        }
    }

    private static List<string> Query(string sql)
    {
        using var duck = new DuckDBConnection("DataSource=:memory:");
        duck.Open();
        using var query = duck.CreateCommand();
        query.CommandText = sql;
        using var rows = query.ExecuteReader();
        return [.. rows.Cast<IDataRecord>().Select(row => $"{row[0]}")];
    }

    /// <summary>
    /// Each event is repeated, but for its id, about so many times. That decides each column's encoding.
    /// </summary>
    private static CameoEvent[] RandomEvents(int rows, int runLength)
    {
        var random = new Random(rows);
        var events = new CameoEvent[rows];
        for (var row = 0; row < rows; row++)
        {
            var one = row > 0 && random.Next(runLength) > 0 ? events[row - 1] : RandomEvent(random);
            events[row] = one with { Id = one.Id is null ? null : random.NextInt64() };
        }

        return events;
    }

    private static CameoEvent RandomEvent(Random random)
    {
        var sender = $"{(char)random.Next('A', 'Z')}{(char)random.Next('A', 'Z')}A";
        var code = $"{random.Next(1, 21):D2}{random.Next(20)}";
        return Event(Sometimes(1L), $"2024-03-{random.Next(1, 32):D2}", sender, "DEU", code) with
        {
            Count = random.NextInt64(CameoEvent.MaxCount + 1),
            Revision = Sometimes(random.NextInt64()) ?? 0,
            Url = random.Next(3) > 0 ? $"https://news.example/é新/{random.Next()}" : null,
            SenderRole = (ActorRole)random.Next(4),
            ReceiverRole = (ActorRole)random.Next(4),
            Sources = Sometimes(random.Next()) ?? 0,
            Story = Sometimes(random.NextInt64()) ?? 0,
            Published = Sometimes(DateTime.UnixEpoch.AddSeconds(random.Next())) ?? default,
            Adds = random.Next(2) == 0,
        };

        T? Sometimes<T>(T value)
            where T : struct => random.Next(3) > 0 ? value : null;
    }

    private static List<CameoEvent> ReadWithDuckDb(Segment segment, string condition)
    {
        using var duck = new DuckDBConnection("DataSource=:memory:");
        duck.Open();
        using var query = duck.CreateCommand();
        query.CommandText = $"select * from read_parquet('{segment.Path}') where {condition}";
        using var rows = query.ExecuteReader();
        return [.. rows.Cast<IDataRecord>().Select(row => new CameoEvent(
            row["id"] as long?,
            (DateOnly)row["date"],
            Actor.Parse((string)row["sender"]),
            Actor.Parse((string)row["receiver"]),
            CameoCode.Parse((string)row["code"]),
            (long)row["count"],
            (long)row["revision"],
            row["url"] as string)
        {
            SenderRole = ActorRoles.Parse(row["sender_role"] as string),
            ReceiverRole = ActorRoles.Parse(row["receiver_role"] as string),
            Sources = row["sources"] as int? ?? 0,
            Story = row["story"] as long? ?? 0,
            Published = row["published"] as DateTime? ?? default,
            Adds = (bool)row["adds"],
        })];
    }

    private Task<Segment> WriteAsync(CameoEvent[] events) => Lease.RunAsync(
        _store, "test", lease => _store.Events.WriteAsync(lease, "feed", Month, 1, 1, events), default);
}
