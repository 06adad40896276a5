using Bptf.Aggregator;
using Bptf.Ingestor;
using Bptf.Ingestor.Merging;
using Bptf.Reading;
using Bptf.Shared.Time;
using Bptf.Tests.Support;

namespace Bptf.Tests.Reading;

/// <summary>What a second file does to the first, and which days a file covers.</summary>
public sealed class MergeTests : ReadingTest
{
    private const string List = "date,sender,receiver,action\n";
    private const string Totals = "date,sender,receiver,action,count\n";
    private const string Fight = "2024-03-01,KEN,EGY,190\n";

    private static readonly TableOptions Add = new() { Merge = MergeMode.Add };

    [Fact]
    public async Task Parts_of_a_list_add_up_and_the_same_rows_count_once_in_any_order_and_shape()
    {
        var first = await IngestAsync(
            Folder.Write("0.csv", List + Fight + Fight + Fight + "2024-03-01,FRA,DEU,042\n"),
            Folder.Write("1.csv", List + "2024-03-01,KEN,EGY,193\n2024-03-01,KEN,EGY,193\n2024-03-01,FRA,DEU,043\n"));
        var again = await IngestAsync(
            Folder.Write("again.csv", ";Target;Source;Day;EventCode\n0;Germany;France;20240301;042\n1;EGY;KEN;20240301;190\n"));

        Assert.Equal((7, 0, 2), (first.Change.Gain, again.Change.Gain, again.Change.Duplicates));
        Assert.Equal("2024-03-01 FRA DEU 04 2; 2024-03-01 KEN EGY 19 5", await CountsAsync());
    }

    [Fact]
    public async Task Rows_that_differ_only_in_their_time_or_another_column_are_different_events()
    {
        const string Header = "date,sender,receiver,action,note\n";

        await IngestAsync(
            Folder.Write("a.csv", Header + "2024-03-01 09:00,KEN,EGY,190,x\n"),
            Folder.Write("b.csv", Header + "2024-03-01 10:00,KEN,EGY,190,x\n2024-03-01 09:00,KEN,EGY,190,y\n"));

        Assert.Equal("2024-03-01 KEN EGY 19 3", await CountsAsync());
    }

    [Fact]
    public async Task A_late_row_like_earlier_ones_is_pointed_out_and_adding_it_doubles_nothing()
    {
        var late = Folder.Write("late.csv", List + Fight + "2024-03-02,FRA,DEU,042\n");

        var summary = await IngestAsync(Folder.Write("day.csv", List + string.Concat(Enumerable.Repeat(Fight, 9))), late);
        await IngestAsync(Add, late);
        await IngestAsync(Add, late);

        Assert.Matches("1 event not counted.*--add", Assert.Single(summary.Results[1].Warnings));
        Assert.Equal("2024-03-01 KEN EGY 19 10; 2024-03-02 FRA DEU 04 1", await CountsAsync());
    }

    [Fact]
    public async Task Added_lists_all_count_and_are_known_when_they_come_again_with_or_without_add()
    {
        string[] files = [Folder.Write("a.csv", List + Fight), Folder.Write("b.csv", List + Fight + Fight)];

        await IngestAsync(Add, files);
        var plain = await IngestAsync(files);
        var added = await IngestAsync(Add, files[1], files[0]);

        Assert.Equal((3, "2024-03-01 KEN EGY 19 3"), (plain.Change.Duplicates, await CountsAsync()));
        Assert.Empty(added.Results.SelectMany(result => result.Warnings));
    }

    [Fact]
    public void Lists_are_told_apart_by_their_whole_marks_and_those_of_an_earlier_version_by_its_ten_bits()
    {
        var recorded = new ListOrigins(Store).TryRecord(revision: 5, mark: 5);
        var origins = new ListOrigins(Store);

        Assert.Equal((true, false), (recorded, origins.TryRecord(revision: 5, mark: 6)));
        Assert.Equal((true, false), (origins.IsFrom(5, mark: 5), origins.IsFrom(5, mark: 5 + 1024)));
        Assert.Equal((true, false), (origins.IsFrom(7, mark: 7 + 1024), origins.IsFrom(7, mark: 8)));
    }

    [Fact]
    public async Task Adding_a_list_that_has_grown_warns_of_the_rows_that_count_again()
    {
        await IngestAsync(Add, Folder.Write("a.csv", List + Fight + Fight));

        var summary = await IngestAsync(Add, Folder.Write("a.csv", List + Fight + Fight + Fight));

        Assert.Contains("2 rows that came before counted again", Assert.Single(summary.Results[0].Warnings));
    }

    [Fact]
    public async Task A_watched_list_that_grows_adds_only_its_new_rows()
    {
        Task<IngestSummary> WatchAsync(string name, string rows) => LocalPublishing.InProcessAsync(Store, publisher =>
            new Ingestion(publisher, Store, TimeProvider.System) { KnowsFilesByName = true }
                .IngestAsync([new(Folder.Write(name, List + rows)) { Options = Add }], null, default));

        await WatchAsync("a.csv", Fight);
        await WatchAsync("b.csv", Fight + Fight);
        await WatchAsync("b.csv", Fight + Fight + Fight);

        Assert.Equal("2024-03-01 KEN EGY 19 4", await CountsAsync());
    }

    [Fact]
    public async Task A_list_that_an_earlier_version_stored_as_cells_is_not_counted_again()
    {
        await Store.AddAsync("custom", StoreFilling.Event(null, "2024-03-01", "KEN", "EGY", "19", 2) with { Revision = 5 });

        var summary = await IngestAsync(Folder.Write("a.csv", List + Fight + Fight));

        Assert.Equal((0, "2024-03-01 KEN EGY 19 2"), (summary.Total.Events, await CountsAsync()));
    }

    [Fact]
    public async Task Totals_replace_a_list_and_with_add_they_add_even_where_they_are_equal()
    {
        const string Table = Totals + "2024-03-01,KEN,EGY,19,2\n";

        var summary = await IngestAsync(Folder.Write("a.csv", List + Fight + Fight + Fight), Folder.Write("b.csv", Table));
        var replaced = await CountsAsync();
        await IngestAsync(Add, Folder.Write("c.csv", Table), Folder.Write("d.csv", Table));

        Assert.Equal(("2024-03-01 KEN EGY 19 2", 2), (replaced, summary.Change.Gain));
        Assert.Equal("2024-03-01 KEN EGY 19 6", await CountsAsync());
    }

    [Fact]
    public async Task Row_numbers_as_ids_are_pointed_out_and_can_be_added()
    {
        var second = Folder.Write("b.csv", $"id,{List}1,{Fight}2,2024-03-01,BRA,ARG,112\n");

        var summary = await IngestAsync(
            Folder.Write("a.csv", $"id,{List}1,2024-03-01,FRA,DEU,042\n2,2024-03-01,ITA,ESP,190\n"), second);
        await IngestAsync(Add, second);

        Assert.Matches("2 events not counted.*row numbers.*--add", Assert.Single(summary.Results[1].Warnings));
        Assert.Equal(4, (await Store.AllCountsAsync("custom")).Sum(cell => cell.Count));
    }

    [Theory]
    [InlineData("id,", "1,", "2,")]
    [InlineData("", "", "")]
    public async Task A_correction_is_pointed_out_and_replaces_exactly_its_days(string id, string one, string two)
    {
        await IngestAsync(Folder.Write(
            "v1.csv", $"{id}{Totals}{one}2025-06-02,RUS,UKR,19,900\n{two}2025-06-02,USA,IRN,19,50\n{one}2025-06-04,IND,PAK,13,4\n"));
        var corrected = Folder.Write("v2.csv", $"{id}{Totals}{one}2025-06-02,RUS,UKR,19,9\n{two}2025-06-02,USA,IRQ,19,50\n");

        var summary = await IngestAsync(corrected);
        await ReplaceAsync(corrected);

        Assert.Contains(summary.Results[0].Warnings, warning => warning.EndsWith("with --replace", StringComparison.Ordinal));
        Assert.Equal("2025-06-02 RUS UKR 19 9; 2025-06-02 USA IRQ 19 50; 2025-06-04 IND PAK 13 4", await CountsAsync());
    }

    [Theory]
    [InlineData("04-01 04-01 04-02 04-02 04-03 04-03 05-04", "04-01", "04-03", "stray date (2025-05-04)")]
    [InlineData("01-04 04-01 04-01 04-01 04-01 04-02 04-02 04-02 06-04 07-04", "04-01", "04-02", "3 rows have stray")]
    [InlineData("01-03 01-20 02-25 03-02 04-19", "01-03", "04-19", null)]
    [InlineData("01-06 01-13 01-20", "01-06", "01-26", "--step week --week-start monday")]
    [InlineData("01-01 02-01 03-01", "01-01", "03-31", "--step month")]
    [InlineData("01-31 02-28 03-31", "01-01", "03-31", "--step month")]
    [InlineData("01-06 01-13", "01-06", "01-13", null)]
    public void A_table_covers_its_steps_whole_and_not_its_strays(string dates, string first, string last, string? told)
    {
        var rows = dates.Split(' ').Select(date => $"2025-{date},FRA,DEU,04,2\n");

        var result = TryOut(Totals + string.Concat(rows)).Results[0];

        var expected = Period.OfDays(StoreFilling.Day($"2025-{first}"), StoreFilling.Day($"2025-{last}"));
        var said = string.Concat(result.Warnings.Concat(result.Notices));
        Assert.Equal(expected, Assert.Single(result.Covers));
        Assert.True(told is null ? said.Length == 0 : said.Contains(told, StringComparison.Ordinal), said);
    }

    [Theory]
    [InlineData("month", "2025-02", "2025-02-28")]
    [InlineData("MonthYear", "202502", "2025-02-28")]
    [InlineData("year,month", "2025,2", "2025-02-28")]
    [InlineData("week", "2025-W02", "2025-01-12")]
    public void One_month_or_week_is_known_by_its_name(string name, string value, string last)
    {
        var result = TryOut($"{name},sender,receiver,action,n\n{value},FRA,DEU,04,2\n").Results[0];

        Assert.Equal(StoreFilling.Day(last).AddDays(1).UtcStart(), Assert.Single(result.Covers).To);
    }

    [Fact]
    public async Task One_more_week_of_a_weekly_feed_is_covered_whole()
    {
        string Week(int day) => $"2025-01-{day:D2},FRA,DEU,04,2\n";
        await IngestAsync(Folder.Write("a.csv", Totals + Week(1) + Week(8) + Week(15)));

        await IngestAsync(Folder.Write("b.csv", Totals + Week(22)));

        Assert.Equal(28, Store.Coverage.Read("custom").Days.Count);
    }
}
