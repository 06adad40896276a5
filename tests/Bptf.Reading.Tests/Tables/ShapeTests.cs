using Bptf.Reading;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Errors;
using Bptf.Tests.Support;

namespace Bptf.Tests.Reading;

public sealed class ShapeTests : ReadingTest
{
    private static readonly string[] Countries = ["FRA", "DEU", "KEN", "EGY"];
    private static readonly string[] Codes = ["010", "014", "020", "042", "0211", "112", "141", "190", "193", "201"];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 60)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task One_set_of_events_gives_the_same_counts_in_any_shape_or_a_refusal_that_stores_nothing(int seed)
    {
        var random = new Random(seed);
        var events = Enumerable.Range(0, 120).Select(id => EventOf(id, random)).ToList();
        var isGrouped = random.Next(2) == 0;
        var rows = isGrouped ? Grouped(events) : events;
        var (columns, mayBeRefused) = ColumnsOf(random, isGrouped);

        // Rows without ids that are alike can be told apart only within a file, so they stay together.
        var parts = random.Next(1, 4);
        var write = Writer(seed);
        var paths = rows.GroupBy(one => (one.Date.Day + one.Code.Action) % parts).Select(part =>
        {
            var path = Folder[$"part-{part.Key}"];
            write(path, [.. columns.Select(c => c.Name)], [.. part.Select(one => columns.Select(c => c.Value(one)).ToArray())]);
            return path;
        });
        var summary = await IngestAsync([.. paths]);

        var stored = await CountsAsync();
        if (mayBeRefused && summary.Failed)
        {
            Assert.All(summary.Results, result => Assert.Matches("--columns|--codes", result.Error));
            Assert.Equal("", stored);
            return;
        }

        Assert.Empty(summary.Results.SelectMany(result => result.Errors));
        Assert.Equal(Text(CountCell.Sum([.. events.Select(one => new CountCell(one.Cell, 1))])), stored);
        Assert.Equal(events.Count, summary.Change.Gain);
    }

    [Theory]
    [InlineData("snappy", "timestamp '2024-03-01 23:59:59.5'")]
    [InlineData("zstd", "timestamptz '2024-03-02 00:30:00+02'")]
    [InlineData("gzip", "'2024-03-01'::timestamp_ns")]
    public void Parquet_is_read_with_its_types_and_nulls(string compression, string date)
    {
        TableWriters.Query(
            Folder["a.parquet"],
            $"select {date} as date, s as sender, {{'country': 'DEU'}} as receiver, 4::utinyint as action, "
            + "2.0::decimal(9,3) as n, [1, 2] as tags, uuid() as u from (values ('FRA'), (null), ('ITA')) t(s)",
            compression);

        Assert.Equal("2024-03-01 FRA DEU 04 2; 2024-03-01 ITA DEU 04 2", Text(FileCounts.Read(Folder["a.parquet"]).Cells));
    }

    [Fact]
    public void A_bad_line_of_JSON_is_rejected_by_its_number_and_keys_may_come_late()
    {
        var counts = Read("""
            {"date":1709251200000,"receiver":"DEU","action":"04"}
            {"date":"2024-03-01","sender":
            {"date":1709251200000,"receiver":"DEU","action":"04","sender":"FRA","tone": NaN}
            """);

        Assert.EndsWith("in.csv:2: the line is not one JSON object", Assert.Single(counts.Problems));
        Assert.Equal("2024-03-01 FRA DEU 04 1", Text(counts.Cells));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void A_damaged_Parquet_file_or_workbook_is_refused_by_name(int format)
    {
        Writer(format)(Folder["a"], ["date", "sender", "receiver", "action"], [[new DateOnly(2024, 3, 1), "FRA", "DEU", "04"]]);
        var whole = File.ReadAllBytes(Folder["a"]);
        var random = new Random(format);

        Assert.Throws<InputException>(() => FileCounts.Read(Save(whole[..^9])));
        for (var round = 0; round < 100; round++)
        {
            byte[] damaged = [.. whole];
            damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(8));
            Assert.True(Record.Exception(() => FileCounts.Read(Save(damaged))) is null or InputException);
        }
    }

    private static Action<string, string[], List<object[]>> Writer(int seed) => (seed % 5) switch
    {
        0 => (path, header, rows) => TableWriters.Text(path, header, rows, ','),
        1 => (path, header, rows) => TableWriters.Text(path, header, rows, '\t'),
        2 => TableWriters.JsonLines,
        3 => TableWriters.Parquet,
        _ => TableWriters.Workbook,
    };

    private static CameoEvent EventOf(int id, Random random)
    {
        var sender = random.Next(2);
        return StoreFilling.Event(
            id, $"2024-03-0{random.Next(1, 4)}", Countries[sender], Countries[sender + 2], Codes[random.Next(Codes.Length)]);
    }

    private static List<CameoEvent> Grouped(List<CameoEvent> events) =>
        [.. events.GroupBy(one => one.Cell).Select(cell => cell.First() with { Count = cell.Count() })];

    private static (Column[] Columns, bool MayBeRefused) ColumnsOf(Random random, bool isGrouped)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];

        var (sender, receiver) = Any(
            ("sender", "receiver"), ("Actor1CountryCode", "Actor2CountryCode"), ("actor1", "actor2"),
            ("Source Country", "Target Country"), ("from", "to"), ("wer", "wem"));
        var actor = Any<Func<Actor, object>>(one => one.Code, one => one.Name, one => one.Code + "GOV");
        var action = Any<Column>(
            new("action", one => Actions.Code(one.Code.Action)),
            new("EventRootCode", one => (long)one.Code.Action),
            new("EventCode", one => one.Code.ToString()),
            new("cameo_code", one => long.Parse(one.Code.ToString(), null)),
            new("action", one => long.Parse(one.Code.ToString(), null)),
            new("event_type", one => Actions.Name(one.Code.Action)));
        List<Column> columns = [new(sender, one => actor(one.Sender)), new(receiver, one => actor(one.Receiver)), action];
        columns.AddRange(Any<Column[]>(
            [new("date", one => one.Date)],
            [new("SQLDATE", one => 20240300L + one.Date.Day)],
            [new("year", _ => 2024L), new("month", _ => 3L), new("day", one => (long)one.Date.Day)]));
        columns.AddRange(Any<Column[]>(
            [],
            [new("source", one => one.Id % 2 == 0 ? "AFP" : "BBC")],
            [new("AvgTone", one => one.Code.Action / -4.0), new("NumMentions", one => one.Id!.Value + 2)]));
        var count = Any("count", "n", "f0_", "size", "0", "num_events", "wieviele");
        columns.AddRange(isGrouped ? [new(count, one => one.Count)] : Any<Column[]>([], [new("id", one => one.Id!.Value)]));

        Column[] shuffled = [.. columns];
        random.Shuffle(shuffled);
        var hasBareNumbers = action.Name == "action" && action.Value(EventOf(0, random)) is long;
        return (shuffled, sender == "wer" || (isGrouped && count == "wieviele") || hasBareNumbers);
    }

    private sealed record Column(string Name, Func<CameoEvent, object> Value);
}
