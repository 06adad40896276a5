using Bptf.Cli.Output;
using Bptf.Reading;
using Bptf.Reading.Tensors;
using Bptf.Tests.Support;

namespace Bptf.Tests.Cli;

/// <summary>Files as people and their programs write them, which were once misread or refused.</summary>
public sealed class UsersTableTests : IngestTest
{
    private const string TwoCells = "03-01 FRA DEU 04 3; 03-02 KEN EGY 13 4";
    private const string Totals = "date,sender,receiver,action,count\n";

    [Theory]
    [InlineData("former-states-skipped/phoenix.csv", "10-20 USA SUN 13 1; 10-21 SUN USA 12 1; 10-22 DDR POL 04 1; 10-23 CSK YUG 03 1; 10-24 FRA ITA 04 1", "")]
    [InlineData("merged-cells/grouped.xlsx", "03-01 FRA DEU 04 3; 03-01 FRA ITA 13 40; 03-01 KEN EGY 12 5", "")]
    [InlineData("sheet-copy-counted-twice/log.xlsx", "03-01 FRA DEU 04 1; 03-01 KEN EGY 13 1; 03-02 JPN KOR 12 1; 03-02 KEN EGY 13 1", "counted once: 2")]
    [InlineData("json-in-folder/in", "03-01 FRA DEU 04 1; 03-01 KEN EGY 13 1; 03-02 JPN KOR 11 1", "")]
    [InlineData("placeholder-actor/filled.csv", "03-01 FRA DEU 04 1", "")]
    [InlineData("polecat-as-published/long-header.txt", "03-01 FRA DEU 13 1; 03-02 KEN EGY 11 1", "")]
    [InlineData("polecat-as-published/non-states.txt", "03-01 FRA DEU 13 1; 03-02 FRA MLI 11 1", "'United Nations'")]
    [InlineData("refused-formats/records.json", TwoCells, "")]
    [InlineData("refused-formats/hive", TwoCells, "")]
    [InlineData("refused-formats/delta-timestamps.parquet", TwoCells, "")]
    [InlineData("refused-formats/r-write-table.tsv", TwoCells, "")]
    [InlineData("refused-formats/year-week.csv", "03-03 FRA DEU 04 3; 03-10 KEN EGY 13 4", "--step week")]
    [InlineData("refused-formats/ucdp-names.csv", "03-01 RUS UKR 19 1; 03-02 RWA COD 19 1", "")]
    [InlineData("periods/day.parquet", "03-03 FRA DEU 04 3; 03-04 KEN EGY 13 4", "")]
    [InlineData("periods/week.parquet", "03-03 FRA DEU 04 3; 03-10 KEN EGY 13 4", "--step week")]
    [InlineData("periods/month.parquet", "03-01 FRA DEU 04 3; 04-01 KEN EGY 13 4", "--step month")]
    public async Task A_file_gives_its_right_counts(string file, string cells, string told)
    {
        var outcome = await IngestAsync([Fixture(file)]);

        Assert.False(outcome.Summary.Failed, Said(outcome));
        Assert.Equal(cells, await CountsAsync());
        Assert.True(told.Length == 0 ? Said(outcome).Length == 0 : Said(outcome).Contains(told), Said(outcome));
    }

    [Theory]
    [InlineData("other-code-systems/cow.csv", null, "Correlates of War")]
    [InlineData("other-code-systems/fips.csv", "sender=Actor1Geo_CountryCode,receiver=Actor2Geo_CountryCode", "FIPS")]
    [InlineData("other-code-systems/quad.csv", null, "'QuadClass' is no CAMEO root")]
    [InlineData("other-code-systems/quad.csv", "action=QuadClass", "'QuadClass' is no CAMEO root")]
    [InlineData("misleading-messages/in/mentions.csv", null, "a mentions or GKG file")]
    [InlineData("misleading-messages/weeks.csv", null, "'2025-01' is ambiguous.*2025-W01")]
    public async Task A_file_that_would_be_misread_is_refused_with_its_cause(string file, string? columns, string cause)
    {
        var outcome = await IngestAsync([Fixture(file)], columns: columns);

        Assert.Matches(cause, outcome.Summary.Results[0].Errors[0]);
        Assert.Equal("", await CountsAsync());
    }

    [Theory]
    [InlineData("a.json", """{"total":2,"data":[{"date":"2025-03-01","from":"FRA","to":"DEU","action":"04","n":3},|{"date":"2025-03-02","from":"KEN","to":"EGY","action":"13","n":4}]}""", TwoCells)]
    [InlineData("a.json", """{"date":"2025-03-01","from":"FRA","to":"DEU","action":"04","by":[{"name":"AFP"}]}""", "03-01 FRA DEU 04 1")]
    [InlineData("a.txt", "\"date\" \"sender\" \"receiver\" \"action\"|\"1\" 2025-03-01 \"South Africa\" \"DEU\" \"04\"", "03-01 ZAF DEU 04 1")]
    [InlineData("year=2025/month=3/a.csv", "day,sender,receiver,action,n|1,FRA,DEU,04,3|2,KEN,EGY,13,4", TwoCells)]
    [InlineData("date=2025-04-09/run=7/a.csv", "timestamp,sender,receiver,action|2025-03-01 09:00,FRA,DEU,04", "03-01 FRA DEU 04 1")]
    [InlineData("sender=South%20Africa/a.csv", "date,receiver,action|2025-03-01,DEU,04", "03-01 ZAF DEU 04 1")]
    [InlineData("a.csv", "date,sender,receiver,action|1990-03-01,ZARGOV,SCGMIL,04|1990-03-01,KOS,Unknown,04", "03-01 COD SCG 04 1")]
    [InlineData("a.csv", "date,sender,receiver,action|2025-03-01,KOS,Government of Cambodia (Kampuchea),04|2025-03-01,Kosovo,KHM,04", "03-01 XKX KHM 04 2")]
    public async Task Other_forms_of_them_are_read_too(string name, string lines, string cells)
    {
        var outcome = await IngestAsync([Write(name, lines.Replace('|', '\n') + "\n")]);

        Assert.False(outcome.Summary.Failed, Said(outcome));
        Assert.Equal(cells, await CountsAsync());
    }

    [Theory]
    [InlineData("date,sender,receiver,action|2025-03-01,RS,US,04|2025-03-01,RS,UP,04", "FIPS")]
    [InlineData("date,sender,receiver,action|2025-03-01,GER,BRN,04", "IOC")]
    [InlineData("date,sender,receiver,action|2025-03-01,Congo (Zaire),DEU,04", "not a known country")]
    [InlineData("date,sender,receiver,action|2025-03-01,220,255,04", "Gleditsch-Ward")]
    [InlineData("year,week,sender,receiver,action|2025,1,FRA,DEU,04|2025,0,FRA,DEU,04", "no ISO week 0")]
    [InlineData("""[{"date":"2025-03-01","from":"FRA","to":"DEU","action":"04"},{"da""", "may be damaged")]
    public async Task Other_forms_of_them_are_refused_too(string lines, string cause)
    {
        var outcome = await IngestAsync([Write("a.csv", lines.Replace('|', '\n'))]);

        Assert.Contains(cause, outcome.Summary.Results[0].Errors[0]);
        Assert.Equal("", await CountsAsync());
    }

    [Fact]
    public async Task Whatever_is_passed_over_in_a_folder_is_named()
    {
        Write("in/a.csv", Totals + "2025-03-01,FRA,DEU,04,3\n");
        string[] others = [Write("in/README.md", "x"), Write("in/manifest.json", "{\n  \"files\": 1\n}\n")];

        var outcome = await IngestAsync([Folder["in"]]);

        Assert.False(outcome.Summary.Failed);
        Assert.Equal(others, outcome.Summary.PassedOver.Select(notice => notice.Split(": ")[0]));
    }

    [Fact]
    public async Task A_replacement_lowers_no_count_of_another_day_and_with_add_its_late_reports_count_once()
    {
        string[] second = [Fixture("replace-overwrites-other-day/day2.csv")];
        await IngestAsync([Fixture("replace-overwrites-other-day/day1.csv")]);

        var outcome = await IngestAsync(second, MergeMode.Replace);
        var kept = await CountsAsync();
        await IngestAsync(second, MergeMode.Replace | MergeMode.Add);
        await IngestAsync(second, MergeMode.Replace | MergeMode.Add);

        Assert.Contains("03-01 IND PAK 19 40", kept);
        Assert.Equal((0, 1), (outcome.Account.Duplicates, outcome.Account.WithinTotals));
        Assert.Contains("--replace --add", Said(outcome));
        Assert.Contains("03-01 IND PAK 19 41", await CountsAsync());
    }

    [Fact]
    public async Task Adding_a_workbook_afterwards_adds_only_the_rows_that_its_sheets_repeat()
    {
        string[] workbook = [Fixture("sheet-copy-counted-twice/log.xlsx")];
        await IngestAsync(workbook);

        Assert.Equal(2, (await IngestAsync(workbook, MergeMode.Add)).Account.Gained);
    }

    [Fact]
    public async Task A_dry_run_says_what_a_replacement_would_remove()
    {
        await IngestAsync([Fixture("dry-run-hides-loss/base.csv")]);

        var outcome = await IngestAsync([Fixture("dry-run-hides-loss/fix.csv")], MergeMode.Replace, isDryRun: true);

        Assert.Equal((65, 5), (outcome.Account.Removed, Assert.Single(outcome.Replaced!).Days));
        Assert.Equal(65, (await Store.AllCountsAsync("custom")).Sum(cell => cell.Count));
    }

    [Fact]
    public async Task A_file_without_a_usable_event_replaces_nothing()
    {
        await IngestAsync([Write("a.csv", Totals + "2025-03-01,FRA,DEU,04,3\n")]);

        var outcome = await IngestAsync([Write("b.csv", Totals + "2025-03-01,FRA,,04,3\n")], MergeMode.Replace);

        Assert.Contains("no usable event", Said(outcome));
        Assert.Equal("03-01 FRA DEU 04 3", await CountsAsync());
    }

    [Fact]
    public async Task A_list_that_is_saved_again_in_other_words_is_pointed_out()
    {
        await IngestAsync([Fixture("resaved-list-counted-twice/a.csv")]);

        Assert.Contains("2 events may now count twice", Said(await IngestAsync([Fixture("resaved-list-counted-twice/b.csv")])));
    }

    [Fact]
    public async Task Changed_totals_that_are_added_again_are_pointed_out_and_the_same_ones_are_not()
    {
        string[] table = [Write("a.csv", Totals + "2025-03-01,FRA,DEU,04,3\n")];
        await IngestAsync(table, MergeMode.Add);

        Assert.Equal("", Said(await IngestAsync(table, MergeMode.Add)));
        Write("a.csv", Totals + "2025-03-01,FRA,DEU,04,5\n");
        Assert.Contains("5 events counted on top", Said(await IngestAsync(table, MergeMode.Add)));
    }

    [Fact]
    public void Numbers_between_commas_are_a_tensor()
    {
        var tensor = TensorFile.Read(Fixture("misleading-messages/cells.csv"), new(), null, null, default).Indexed!;

        Assert.Equal([2, 2, 3], tensor.Dimensions);
        Assert.Equal([3, 4, 5], tensor.Counts);
    }

    [Fact]
    public void Each_row_of_ACLED_counts_once_under_the_users_modes()
    {
        string[] modes = ["country", "event_type", "event_date"];

        var file = TensorFile.Read(Fixture("misleading-messages/own-modes.csv"), new(), null, modes, default);

        Assert.Equal([1, 1, 1], file.Labelled!.Counts);
    }

    private static string Fixture(string name) => Repository.PathOf($"tests/fixtures/tables/{name}");

    private static string Said(IngestOutcome outcome) => string.Join(
        '\n', outcome.Warnings.Concat(outcome.Summary.Results.SelectMany(one => one.Errors.Concat(one.Notices))));

    private string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Folder[name])!);
        return Folder.Write(name, text);
    }
}
