using Bptf.Reading;
using Bptf.Shared.Cameo;
using Bptf.Tests.Support;

namespace Bptf.Tests.Reading;

/// <summary>Tables as people make them. A bar stands for a line's end.</summary>
public sealed class ColumnTests : ReadingTest
{
    private const string Query = "SQLDATE,Actor1CountryCode,Actor2CountryCode";
    private const string Own = "date,sender,receiver,action";

    [Theory]
    [InlineData(Query + ",EventRootCode,f0_|20240301,FRA,DEU,04,25|20240301,KEN,EGY,19,140", "FRA DEU 04 25; KEN EGY 19 140")]
    [InlineData(Query + ",EventRootCode,size|20240301,FRA,DEU,04,25", "FRA DEU 04 25")]
    [InlineData("," + Query + ",EventRootCode,0|0,20240301,FRA,DEU,4,25", "FRA DEU 04 25")]
    [InlineData(Own + ",count_star(),f1_|2024-03-01,FRA,DEU,04,25,-1.5", "FRA DEU 04 25")]
    [InlineData(Own + ",weekly_count|2024-03-01,FRA,DEU,04,25", "FRA DEU 04 25")]
    [InlineData(Own + ",fatalities,year|2024-03-01,FRA,DEU,04,25,2024", "FRA DEU 04 1")]
    [InlineData(Own + ",desk|2024-03-01,FRA,DEU,04,7|2024-03-01,FRA,DEU,04,9", "FRA DEU 04 2")]
    [InlineData(Own + ",count,weight|2024-03-01,FRA,DEU,04,3,9", "FRA DEU 04 3")]
    [InlineData(Query + ",action,count|20240301,FRA,DEU,04,2|20240301,KEN,EGY,19,7|20240301,ITA,ESP,14,3|20240301,ITA,ESP,20,1", "FRA DEU 04 2; ITA ESP 14 3; ITA ESP 20 1; KEN EGY 19 7")]
    [InlineData(Query + ",action|20240301,KEN,EGY,19", "KEN EGY 19 1")]
    [InlineData(Query + ",EventCode|20240301,KEN,EGY,19|20240301,FRA,DEU,4", "FRA DEU 04 1; KEN EGY 19 1")]
    [InlineData("date,actor1,actor2,event_code,source|2024-03-01,FRA,DEU,042,AFP|2024-03-01,ITA,ESP,190,BBC", "FRA DEU 04 1; ITA ESP 19 1")]
    [InlineData("date,actor1,actor2,action,source_country|2024-03-01,FRA,DEU,042,GBR", "FRA DEU 04 1")]
    [InlineData("date,initiator,target,action,source|2024-03-01,FRA,DEU,042,Reuters", "FRA DEU 04 1")]
    [InlineData("Day,Actor_1_Country_Code,Actor_1_Country_ABBR,Actor_2_Country_Code,Actor_2_Country_ABBR,Event_Code|20240301,FRAGOV,FRA,DEU,DEU,042|20240301,REL,ITA,ESP,ESP,190|20240301,KEN,KEN,EGY,EGY,112", "FRA DEU 04 1; ITA ESP 19 1; KEN EGY 11 1")]
    [InlineData(Own + "|2024-03-01,FRAGOV,CANADA,042|2024-03-01,REL,ESP,190", "FRA CAN 04 1")]
    [InlineData("date,actor1_code,actor2_code,action|2024-03-01,Germany,Spain,042", "DEU ESP 04 1")]
    [InlineData(",Event.Date,Source.Country,Target.Country,CAMEO.Code|1,2024-03-01,France,Germany,10|2,2024-03-01,Italy,Spain,20|3,2024-03-01,Kenya,Egypt,42|4,2024-03-01,Chile,Peru,190", "CHL PER 19 1; FRA DEU 01 1; ITA ESP 02 1; KEN EGY 04 1")]
    [InlineData("year,month,day,sender,receiver,action|2024,3,1,FRA,DEU,042|2024.0,Mar,01,FRA,DEU,042", "FRA DEU 04 2")]
    [InlineData("day,event_day_date,sender,receiver,action|Friday,2024-03-01,FRA,DEU,042", "FRA DEU 04 1")]
    [InlineData("eid,story_date,year,month,day,source,source_root,target,target_root,code,root_code|X1,03/01/2024,2024,3,1,FRAGOV,FRA,DEUMIL,DEU,42,4|X2,03/01/2024,2024,3,1,IGOUNO,IGO,ESP,ESP,190,19", "FRA DEU 04 1")]
    [InlineData("Event ID\tEvent Date\tEvent Type\tActor Country\tRecipient Country\tSource|a\t2024-03-01\tTHREATEN\tFrance\tGermany\tAFP|b\t2024-03-01\tACCUSE\tITA; None; ESP\tITA; MLI\tAFP", "ESP ITA 11 1; ESP MLI 11 1; FRA DEU 13 1; ITA MLI 11 1")]
    public void A_table_gives_the_counts_that_its_maker_meant(string table, string cells) =>
        Assert.Equal(cells, Cells(Lines(table)).Replace("2024-03-01 ", ""));

    [Theory]
    [InlineData(Own + ",f0_,f1_|2024-03-01,FRA,DEU,04,25,90", "--columns count=f1_", "FRA DEU 04 90")]
    [InlineData(Own + ",count,n|2024-03-01,FRA,DEU,04,25,90", "--columns count=n", "FRA DEU 04 90")]
    [InlineData(Own + ",combien|2024-03-01,FRA,DEU,04,25", "--columns count=combien", "FRA DEU 04 25")]
    [InlineData(Query + ",EventRootCode,GLOBALEVENTID|20240301,FRA,DEU,04,25", "--columns count=GLOBALEVENTID", "FRA DEU 04 25")]
    [InlineData(Query + ",EventRootCode,SOURCEURL|20240301,FRA,DEU,04,25", "--columns count=SOURCEURL", "FRA DEU 04 25")]
    [InlineData(Own + ",troop_count|2024-03-01,FRA,DEU,04,25", "--columns count=none", "FRA DEU 04 1")]
    [InlineData(Own + ",weight|2024-03-01,FRA,DEU,04,0.5", "--columns count=none", "FRA DEU 04 1")]
    [InlineData(Own + ",source,target|2024-03-01,FRA,DEU,04,ITA,ESP", "--columns sender=source,receiver=target", "ITA ESP 04 1")]
    [InlineData(Own + ",cameo_code|2024-03-01,FRA,DEU,19,042", "--columns action=action", "FRA DEU 19 1")]
    [InlineData("start date,end date,sender,receiver,action|2024-03-01,2024-03-09,FRA,DEU,04", "--columns date=startdate", "FRA DEU 04 1")]
    [InlineData(Own + "|2024-03-01,FRA,DEU,14|2024-03-01,FRA,DEU,190", "--codes event", "FRA DEU 01 1; FRA DEU 19 1")]
    [InlineData(Query + ",EventCode|20240301,FRA,DEU,14", "--codes root", "FRA DEU 14 1")]
    public void Two_readings_are_refused_with_the_flag_that_settles_them(string table, string flag, string cells)
    {
        var value = flag.Split(' ')[1];
        var options = flag.StartsWith("--codes", StringComparison.Ordinal)
            ? new TableOptions { Codes = Enum.Parse<CodeKind>(value, ignoreCase: true) }
            : new TableOptions { Columns = value };

        var refused = TryOut(Lines(table));
        var settled = TryOut(Lines(table), options);

        Assert.Contains(flag, Assert.Single(refused.Results).Error);
        Assert.Empty(refused.FirstEvents);
        Assert.Equal(
            cells, string.Join("; ", settled.FirstEvents.Select(e => $"{e.Sender} {e.Receiver} {e.Code.Action:D2} {e.Count}")));
    }

    [Theory]
    [InlineData("date,source,target,action|2024-03-01,AFP,DEU,04", "--columns sender=NAME")]
    [InlineData(Own + "|2024-03-01,RS,UP,04|2024-03-01,CH,JA,04", "may be FIPS's")]
    [InlineData("wann,wer,wem,was|2024-03-01,FRA,DEU,04", "--columns role=name")]
    public void Columns_that_would_be_misread_are_refused(string table, string cause) =>
        Assert.Contains(cause, TryOut(Lines(table)).Results[0].Error);

    [Fact]
    public void A_table_with_plain_names_like_those_of_ICEWS_is_the_users_own_and_its_reading_is_told()
    {
        var preview = TryOut(Lines(
            "event_id,event_date,source_country,target_country,cameo_code,count,note|1,2024-03-01,FRA,DEU,19,7,x"
            + "|2,2024-03-01,ITA,ESP,14,3,y|3,2024-03-02,ITA,ESP,04,2,z"));

        Assert.Equal(["19 x 7", "14 x 3", "04 x 2"], preview.FirstEvents.Select(one => $"{one.Code} x {one.Count}"));
        Assert.Equal(
            "in.csv: read as your own table, into feed custom; rows: events with ids, each counted once; columns: "
            + "date=event_date, sender=source_country, receiver=target_country, action=cameo_code, count=count, "
            + "id=event_id; unread: note; actions: CAMEO roots",
            Assert.Single(preview.Results[0].Readings).Sentence);
    }

    [Theory]
    [InlineData("", "", "gdelt1", true)]
    [InlineData(",DATEADDED", ",20250301101500", "gdelt2", false)]
    [InlineData(",DATEADDED", ",20250301", "gdelt1", false)]
    public void Columns_that_fit_either_version_of_GDELT_say_what_was_assumed(string name, string value, string feed, bool warns)
    {
        var result = TryOut($"GLOBALEVENTID,{Query},EventCode{name}\n777,20250301,KEN,EGY,190{value}\n").Results[0];

        Assert.Equal((feed, warns), (Assert.Single(result.Feeds), result.Warnings.Any(w => w.Contains("--feed gdelt2"))));
    }

    [Theory]
    [InlineData("", "", 0)]
    [InlineData(",", "7,", 0)]
    [InlineData("", "", 1)]
    public void GDELT_is_read_under_a_header_that_only_numbers_its_columns(string corner, string index, int first)
    {
        var header = corner + string.Join(',', Enumerable.Range(first, 61).Select(n => first == 0 ? $"{n}" : $"V{n}"));

        Assert.Equal("2024-03-01 FRA DEU 04 1", Cells($"{header}\n{index}{Gdelt.Row(1, "20240301").Replace('\t', ',')}"));
    }

    [Fact]
    public async Task Other_files_beside_exports_are_passed_over()
    {
        var folder = Directory.CreateDirectory(Folder["dl"]).FullName;
        Folder.Write("dl/20240301.gkgcounts.csv", "20240301\t1\tPROTEST\t" + string.Join(',', Enumerable.Range(900, 61)));
        Folder.Write("dl/log.jsonl", "{\"time\":\"2024-03-01\",\"level\":\"info\"}\n");
        Folder.Write("dl/20240301101500.export.CSV", Gdelt.Row(1, "20240301") + Gdelt.Row(2, "20240301"));

        var summary = await IngestAsync(folder);

        Assert.Equal((false, 2, 1), (summary.Failed, summary.Total.Events, summary.Results.Count));
    }

    [Theory]
    [InlineData("")]
    [InlineData("a,b,c,d,e|")]
    public void Columns_named_by_position_lose_no_row_with_or_without_a_header(string header)
    {
        var table = Lines(header + "2024-03-01,FRA,DEU,04,25|2024-03-02,FRA,DEU,04,7");

        var preview = TryOut(table, new() { Columns = "date=#1,sender=#2,receiver=#3,action=#4,count=#5" });

        Assert.Equal([25, 7], preview.FirstEvents.Select(one => one.Count));
        Assert.False(preview.Failed);
    }

    [Fact]
    public void Rows_of_several_events_may_run_over_the_end_of_a_batch()
    {
        var rows = Enumerable.Range(0, FeedPart.BatchEvents).Select(id => $"|x{id},2024-03-01,AID,FRA; DEU; ITA,MLI");

        var counts = Read(Lines("Event ID,Event Date,Event Type,Actor Country,Recipient Country" + string.Concat(rows)));

        Assert.Equal(3 * FeedPart.BatchEvents, counts.Tally.Events);
    }

    [Fact]
    public void Events_of_a_French_president_are_those_of_France_and_Andorra_keeps_its_own() => Assert.Equal(
        "2018-06-01 AND ESP 04 1; 2018-06-01 DEU FRA 04 1; 2018-06-01 FRA DEU 04 1",
        Cells(Lines("Event ID\tEvent Date\tSource Name\tSource Country\tCAMEO Code\tTarget Name\tTarget Country\tStory ID"
            + "|1\t2018-06-01\tEmmanuel Macron\tAndorra\t040\tx\tGermany\t9"
            + "|2\t2018-06-01\tx\tGermany\t040\tFrançois Hollande\tAndorra\t9"
            + "|3\t2018-06-01\tGovernment (Andorra)\tAndorra\t040\tx\tSpain\t9")));

    [Theory]
    [InlineData("GLOBALEVENTID," + Query + ",EventCode,Actor1Code,Actor2Type1Code,NumSources,DATEADDED|1,20240301,FRA,DEU,042,FRAGOV,MIL,3.0,20240301101500", 3, 0, "10:15")]
    [InlineData(Query + ",EventCode,Actor1Type1Code,Actor2Code,NumSources|20240301,FRA,DEU,042,GOV,DEUMIL,3", 3, 0, "00:00")]
    [InlineData("Event ID,Event Date,Source Country,Target Country,CAMEO Code,Source Sectors,Target Sectors,Story ID|1,2018-06-01,France,Mali,040,\"Elite,Government\",Military,77", 0, 77, "00:00")]
    [InlineData("Event ID,Event Date,Event Type,Actor Country,Recipient Country,Actor Sectors,Recipient Sectors|a,2024-03-01,AID,FRA,MLI,None; GOV,MIL", 0, 0, "00:00")]
    [InlineData("eid,story_date,source,source_root,target,target_root,code|a,2024-03-01,FRAGOV,FRA,MLIMIL,MLI,042", 0, 0, "00:00")]
    [InlineData("1_v1\t20240301\t2024\t03\t01\tFRAGOV\tFRA\tGOV\t\tMLIMIL\tMLI\tMIL\t\t042\t04\t1\t1.9\t\t\t\t\t\t\t1\thttp://a;http://b\tx", 0, 0, "00:00")]
    public void What_a_layout_says_about_an_event_is_kept(string table, int sources, long story, string published)
    {
        var one = Assert.Single(TryOut(Lines(table)).FirstEvents);

        Assert.Equal(
            (ActorRole.Government, ActorRole.Military, sources, story, published),
            (one.SenderRole, one.ReceiverRole, one.Sources, one.Story, $"{one.Published:HH:mm}"));
    }

    [Theory]
    [InlineData("id," + Own + ",url|1,2024-03-01,FRA,DEU,04,")]
    [InlineData(Own + ",url|2024-03-01,FRA,DEU,04,")]
    [InlineData(Own + ",count,article|2024-03-01,FRA,DEU,04,40,")]
    public async Task A_URL_is_stored_as_it_is_meant_with_or_without_ids(string start)
    {
        await IngestAsync(Folder.Write("a.csv", Lines(start + "\"https://example.org/?q=\"\"x\"\"\"")));

        var day = new DateOnly(2024, 3, 1);
        var reported = await Store.Events.FindReportedAsync("custom", day, day, _ => true);
        Assert.Equal("https://example.org/?q=\"x\"", Assert.Single(reported).Url);
    }

    private static string Lines(string table) => table.Replace('|', '\n') + "\n";
}
