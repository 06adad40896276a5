using Bptf.Reading.Fields;
using Bptf.Tests.Support;
using static Bptf.Tests.Support.Gdelt;

namespace Bptf.Tests.Reading;

public sealed class PublisherFormatTests : ReadingTest
{
    private const string Icews =
        "Event ID\tEvent Date\tSource Name\tSource Country\tEvent Text\tCAMEO Code\tTarget Country\tCountry\n";

    [Theory]
    [InlineData("gdelt2/20170219080000.export.CSV.zip", 1416, 228)]
    [InlineData("gdelt2/20190121220000.export.CSV.zip", 1629, 318)]
    [InlineData("gdelt2/20180326044500.export.CSV", 1540, 231)]
    [InlineData("gdelt2/eventsT.csv", 100, 16)]
    [InlineData("gdelt1/20151207.export.CSV.small", 5000, 1042)]
    [InlineData("gdelt1/reed9999-events-mixed.csv", 710, 139)]
    [InlineData("gdelt1/spark-gdelt-events1-mixed.csv", 100, 20)]
    [InlineData("gdelt1/GDELT-MINI.TSV", 10_000, null)]
    [InlineData("icews/events.2018.sample.tab", 3705, 1741)]
    [InlineData("icews/events.2018.sample.older.tab", 4993, 2305)]
    [InlineData("resaved/ICEWS_All_Protests_Egypt_NonAggregated.csv", 3379, 110)]
    [InlineData("resaved/andeek-1979.csv", 679, 195)]
    [InlineData("resaved/datathon-data.csv", 4720, 965)]
    [InlineData("resaved/events2samps.csv.zip", 6090, 1210)]
    public async Task Real_files_give_the_rows_and_events_that_were_counted_apart(string file, long rows, int? events)
    {
        var total = (await IngestAsync(Repository.SharedData("exports/" + file))).Total;

        Assert.Equal((rows, 0), (total.Rows, total.Rejected));
        Assert.InRange(total.Events!.Value, events ?? 1, events ?? long.MaxValue);
    }

    [Fact]
    public async Task Rows_of_57_58_and_61_columns_mix_in_one_file_and_stay_in_their_own_feeds()
    {
        await IngestAsync(Folder.Write(
            "mixed.csv", Row(0, "19790101", width: 57) + Row(2, "20150301", width: 58) + Row(2, "20150301")));

        Assert.Equal("1979-01-01 FRA DEU 04 1; 2015-03-01 FRA DEU 04 1", Text(await Store.AllCountsAsync("gdelt1")));
        Assert.Equal("2015-03-01 FRA DEU 04 1", Text(await Store.AllCountsAsync("gdelt2")));
        Assert.Equal([1979, 2015], Store.Coverage.Read("gdelt1").Days.Select(day => day.Year));
    }

    [Fact]
    public async Task A_back_dated_event_counts_on_its_day_and_covers_only_the_time_it_was_added()
    {
        await IngestAsync(Folder.Write("a.csv", Row(1, "20150616", added: "20250613001500")));

        Assert.Equal("2015-06-16 FRA DEU 04 1", Text(await Store.AllCountsAsync("gdelt2")));
        Assert.Equal(
            1 / 96.0, Store.Coverage.Read("gdelt2").ShareOf(Assert.Single(Store.Coverage.Read("gdelt2").Days)));
    }

    [Theory]
    [InlineData("ROUGOV/", "ROU")]
    [InlineData("GGY/", "GGY")]
    [InlineData("TMP", "TLS")]
    [InlineData("WSB", "PSE")]
    [InlineData("DNKGRL/DNK", "DNK")]
    [InlineData("IGOEUREEC/EUR", "EUR")]
    public void An_actor_gets_its_ISO_country(string actor, string country) =>
        Assert.Equal($"2025-06-13 {country} DEU 04 1", Cells(Row(1, "20250613", actor)));

    [Fact]
    public void Rows_that_are_no_events_are_tallied_by_reason_and_are_no_errors()
    {
        var counts = Read(
            Row(1, "20250613", "TAM/") + Row(2, "20250613", "pal/") + Row(3, "20250613", "DEU")
            + Row(4, "20250613", code: "---") + Row(5, "20250613", code: "1213"));

        Assert.Equal(
            (new(2, 1, 1), 0, "2025-06-13 FRA DEU 12 1"),
            (counts.Tally.Skipped, counts.Tally.Rejected, Text(counts.Cells)));
    }

    [Fact]
    public void Dates_of_1920_are_repaired_only_in_the_files_of_January_2020()
    {
        var counts =
            Read(Row(1, "19200101", width: 58, added: "20200101") + Row(2, "19200101", width: 58, added: "20210601"));

        Assert.Equal(("2020-01-01 FRA DEU 04 1", 1), (Text(counts.Cells), counts.Tally.Rejected));
    }

    [Fact]
    public void The_reduced_file_has_whole_actor_codes_and_counts() => Assert.Equal(
        "1979-01-01 ISR PSE 19 5",
        Cells("Date\tSource\tTarget\tCAMEOCode\tNumEvents\tNumArts\tQuadClass\tGoldstein\n"
            + "19790101\tISRMIL\tPSE\t190\t3\t9\t4\t-10\n19790101\tISR\tPSEREB\t193\t2\t9\t4\t-10\n19790101\tJEW\tPSE\t190\t3\t9\t4\t-10\n"));

    [Fact]
    public void A_file_saved_again_is_read_by_name_and_its_lost_zeros_are_restored() => Assert.Equal(
        "2025-06-13 FRA DEU 01 1; 2025-06-13 FRA DEU 02 1; 2025-06-13 FRA DEU 14 1",
        Cells("""
            "",actor1countrycode,Actor2CountryCode,EventCode,note,EventRootCode,SQLDATE,GLOBALEVENTID
            1,FRA,DEU,14,"a, b",1,20250613,1
            2,FRA,DEU,211,NA,2,20250613,2
            3,FRA,DEU,140,NA,14,20250613,3
            4,NA,DEU,140,NA,14,20250613,4
            """));

    [Fact]
    public async Task ICEWS_ids_count_once_for_each_date_through_overlapping_files_and_stray_quotes()
    {
        const string Repeated = "7\t2014-01-02\t\"Mayor\tCote d'Ivoire\tConsult\t040\tCuraçao\tMali\n";
        var first = Folder.Write("a.tab", Icews + Repeated + Repeated
            + "7\t2013-12-30\tx\tCongo\tThreaten\t13y\tDemocratic Republic of Congo\tMali\n");
        var second = Folder.Write("b.tab", Icews + Repeated + "8\t2014-01-02\tx\tNULL\tConsult\t040\tNA\tMali\n");

        var total = (await IngestAsync(first, second)).Total;

        Assert.Equal((5, 2, 2, 0), (total.Rows, total.Events, total.Duplicates, total.Rejected));
        Assert.Equal("2013-12-30 COG COD 13 1; 2014-01-02 CIV CUW 04 1", Text(await Store.AllCountsAsync("icews")));
    }

    [Fact]
    public void ICEWS_without_codes_is_read_by_its_text_and_month_first() => Assert.Equal(
        "2017-01-02 TLS XKX 11 1; 2017-01-02 TLS XKX 17 1",
        Cells(Icews.Replace("\tCAMEO Code", "")
            + "1\t1/2/2017\tx\tTimor Leste\tCriticize or denounce\tKosovo\tMali\n"
            + "2\t1/2/2017\tx\tTimor-Leste\tArrest, detain, or charge with legal action\tKosovo\tMali\n"));

    [Fact]
    public void Every_published_label_gives_its_root_action()
    {
        var labels = File.ReadLines(Repository.SharedData("lookups/LOOKUP-CAMEO.eventcodes.txt")).Skip(1).Select(
            line => line.Split('\t'));

        Assert.All(labels.Where(row => row.Length > 1), row =>
            Assert.Equal(
                (row[1], row[0][..2]),
                (row[1], $"{ActionLabels.Find(System.Text.Encoding.UTF8.GetBytes(row[1])):D2}")));
    }
}
