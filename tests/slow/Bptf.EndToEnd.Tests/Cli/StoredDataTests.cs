using Bptf.Aggregator;
using Bptf.Cli.Commands;
using Bptf.Ingestor;
using Bptf.Reading;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Tests.Cli;

/// <summary>
/// Works on copies of the stores that each release wrote. Those are never written again: they stand for users'.
/// </summary>
public sealed class StoredDataTests : IDisposable
{
    private const string Shard = "counts/feed=custom/2024-02.parquet";
    private const string Segment = "events/feed=custom/2024-02/00000001-00000001.parquet";

    private readonly TempFolder _folder = new();
    private string _fixture = "";

    public StoredDataTests() => Use("v1");

    private Store Store => Store.Open(_folder.Path, new() { Syncs = false });

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task It_opens_whole_and_goes_on_from_where_it_stood()
    {
        var delivered = File.ReadAllText(_folder["alerts.jsonl"]);

        Assert.Equal("[]", (await RunAsync("verify")).Succeeded().Json.GetProperty("findings").GetRawText());
        Assert.Equal(ExpectedCounts(), (await BptfProcess.RunAsync("counts", "--data", _folder.Path)).Output);
        var alert = (await RunAsync("alerts")).Json.GetProperty("alerts")[0];
        Assert.Equal("custom-daily-20240206-isl-prt", alert.GetProperty("id").GetString());
        Assert.NotEqual(0, alert.GetProperty("evidence").GetArrayLength());
        Assert.Equal(
            2, (await RunAsync("status")).Succeeded().Json.GetProperty("pulls")[0].GetProperty("done").GetInt32());
        Assert.Equal(
            0, (await RunAsync("ingest", Path.Combine(_fixture, "input"))).Json.GetProperty("events").GetInt32());
        Assert.True((await RunAsync("train")).Succeeded().Json.GetProperty("warm").GetBoolean());
        var lines = File.ReadAllText(_folder["alerts.jsonl"]);
        Assert.StartsWith(delivered, lines);
        Assert.Contains("staleFeed", Assert.Single(lines[delivered.Length..].Split('\n', StringSplitOptions.RemoveEmptyEntries)));

        using var model = File.OpenRead(Path.Combine(_fixture, "model.bptf"));
        Assert.Equal(2, Model.BptfModel.Load(model).Components);
    }

    [Fact]
    public async Task A_store_of_release_1_1_opens_whole_with_its_roles_steps_and_listed_events()
    {
        Use("v1.1");
        var day = new DateOnly(2024, 2, 1);

        await AssertSoundAsync();
        var reported = (await Store.Events.ReadSourcedAsync("custom", day, day))[day].Single(one => one.Id == 5000);
        Assert.Equal((ActorRole.Government, ActorRole.Military), (reported.SenderRole, reported.ReceiverRole));
        Assert.Equal((2, new DateTime(2024, 2, 1, 12, 0, 0)), (reported.Sources, reported.Published));
        Assert.NotEmpty(Store.Steps.ReadMonth("custom-daily", day));

        // The ids that a list's rows are given must never change, or its events would count again.
        await IngestAgainAsync();
        await AssertSoundAsync();
    }

    [Fact]
    public async Task A_store_of_release_1_2_opens_whole_with_its_actors_and_its_limit()
    {
        Use("v1.2");

        await AssertSoundAsync();
        var state = Store.Monitors.ReadState("custom-daily")!;
        Assert.Equal(["ISL", "PRT"], state.Firing[0].Actors.Select(actor => actor.Code.Code));
        Assert.True(state.LastRefit!.Limit!.TooThin);
        Assert.NotNull(Store.Steps.ReadMonth("custom-daily", new(2024, 2, 1))[^1].Threshold);
    }

    [Theory]
    [InlineData("monitors/custom-daily/steps/2024-02.json.gz")]
    [InlineData("mutes.json")]
    public async Task Damage_to_the_files_that_release_1_1_added_is_found_and_set_aside(string file)
    {
        Use("v1.1");
        Damage(file, isDeleted: false);

        Assert.Equal(file, Assert.Single(await VerifyAsync(RepairLevel.None)).File);
        Assert.True(Assert.Single(await VerifyAsync(RepairLevel.AcceptLoss)).Repaired);

        await AssertSoundAsync();
    }

    [Theory]
    [InlineData(Shard, true)]
    [InlineData(Shard, false)]
    [InlineData("monitors/custom-daily/models/00000002.json.gz", true)]
    [InlineData("monitors/custom-daily/state.json", false)]
    [InlineData("store.json", true)]
    [InlineData("store.json", false)]
    public async Task What_can_be_derived_is_found_and_rebuilt(string file, bool isDeleted)
    {
        Damage(file, isDeleted);

        var found = (await VerifyAsync(RepairLevel.None))[0];
        Assert.Equal((file, false), (found.File, found.Repaired));
        Assert.All(await VerifyAsync(RepairLevel.Derive), finding => Assert.True(finding.Repaired));

        await AssertSoundAsync();
    }

    [Theory]
    [InlineData(Segment, true)]
    [InlineData(Segment, false)]
    [InlineData("coverage/feed=custom/2024.json", false)]
    [InlineData("monitors/custom-daily/journal/000000.json.gz", false)]
    public async Task What_cannot_is_given_up_only_on_request_and_its_exports_then_count_again(
        string file, bool isDeleted)
    {
        Damage(file, isDeleted);

        Assert.Contains(await VerifyAsync(RepairLevel.Derive), finding => !finding.Repaired);
        await AssertCountsAsync();
        Assert.True((await VerifyAsync(RepairLevel.AcceptLoss))[0].Repaired);
        Assert.Equal(file.StartsWith('m'), Store.Coverage.Read("custom").Covers(new(2024, 2, 3)));
        await IngestAgainAsync();

        await AssertSoundAsync();
        Assert.NotEmpty(Directory.GetFiles(_folder["quarantine"], "*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task Verify_fails_while_a_problem_is_left()
    {
        Damage(Shard, isDeleted: false);
        Damage(Segment.Replace("2024-02", "2024-01"), isDeleted: false);

        var outcome = await RunAsync("verify", "--repair");

        var repaired = outcome.Json.GetProperty("findings").EnumerateArray().Select(f => f.GetProperty("repaired"));
        Assert.Equal([false, true], repaired.Select(flag => flag.GetBoolean()));
        Assert.Equal(1, outcome.ExitCode);
        var accepted = (await RunAsync("verify", "--repair", "--accept-loss")).Json.GetProperty("findings")[0];
        Assert.True(accepted.GetProperty("repaired").GetBoolean());
    }

    [Fact]
    public async Task Verify_writes_nothing_and_finds_damage_where_nothing_can_be_written()
    {
        string[] Entries() => Directory.GetFileSystemEntries(_folder.Path, "*", SearchOption.AllDirectories);
        var before = Entries();
        await AssertSoundAsync();
        Assert.Equal(before, Entries());

        // Modes do not bind root, but no one can make a folder where a file is.
        _folder.Write("locks", "");
        _folder.Write("tmp", "");
        Damage(Shard, isDeleted: false);

        Assert.Equal(Shard, Assert.Single(await VerifyAsync(RepairLevel.None)).File);
    }

    [Fact]
    public async Task A_repair_does_not_pass_a_later_releases_store_off_as_its_own()
    {
        _folder.Write("store.json", "{");
        _folder.Write("coverage/feed=custom/2024.json", """{"version":2,"days":{}}""");

        var error = await Assert.ThrowsAsync<BptfException>(() => VerifyAsync(RepairLevel.AcceptLoss));

        Assert.Contains("Upgrade bptf", error.Message);
        Assert.Equal("{", File.ReadAllText(_folder["store.json"]));
    }

    [Fact]
    public async Task Retention_drops_old_urls_and_keeps_the_counts_the_identities_and_the_roles()
    {
        var bare = StoreFilling.Event(7, "2023-05-01", "FRA", "DEU", "04") with { SenderRole = ActorRole.Military };
        await Store.AddAsync("other", bare with { Url = "https://news.example/a" });
        Task<List<CameoEvent>> ReportedAsync() =>
            Store.Events.FindReportedAsync("custom", new(2024, 1, 1), new(2024, 3, 1), _ => true);
        using var retention =
            new Retention(Store, new() { KeepDays = 30 }, TimeProvider.System, NullLogger<Retention>.Instance);
        Assert.NotEmpty(await ReportedAsync());

        await retention.SweepAsync(default);
        await IngestAgainAsync();

        Assert.Empty(await ReportedAsync());
        var thinned = Assert.Single(Store.Events.List("other", bare.Date).Live);
        Assert.Equal([bare], await Store.Events.ReadAsync(thinned, withUrls: true));
        await AssertSoundAsync();
    }

    private void Use(string release)
    {
        _fixture = Repository.PathOf($"tests/fixtures/{release}");
        StoreCopy.Make(Path.Combine(_fixture, "store"), _folder.Path);
    }

    private void Damage(string file, bool isDeleted)
    {
        var content = File.ReadAllBytes(_folder[file]);
        File.WriteAllBytes(_folder[file], content[..^Math.Min(30, content.Length - 1)]);
        if (isDeleted)
        {
            File.Delete(_folder[file]);
        }
    }

    private Task<Outcome> RunAsync(params string[] arguments) => BptfProcess.RunAsync(
        BptfProcess.StartInfo([.. arguments, "--json", "--data", _folder.Path]).With(
            "monitors.custom-daily.components=2"));

    private Task<List<Finding>> VerifyAsync(RepairLevel mending) => VerifyCommand.CheckAsync(
        _folder.Path, new() { ["custom-daily"] = new() { Components = 2 } }, mending, _ => { }, default);

    private async Task<IngestSummary> IngestAgainAsync()
    {
        var files = ExportFile.Find([Path.Combine(_fixture, "input")], "custom");
        var summary = await LocalPublishing.InProcessAsync(
            Store, publisher => new Ingestion(publisher, Store, TimeProvider.System).IngestAsync(files, null, default));
        Assert.False(summary.Failed);
        return summary;
    }

    private string ExpectedCounts() => File.ReadAllText(Path.Combine(_fixture, "counts.csv"));

    private async Task AssertCountsAsync() => Assert.Equal(
        ExpectedCounts().Split('\n')[1..^1],
        (await Store.AllCountsAsync("custom")).Select(
            cell => $"{cell.Key.Date:O},{cell.Key.Sender},{cell.Key.Receiver},{cell.Key.Action:D2},{cell.Count}"));

    private async Task AssertSoundAsync()
    {
        Assert.Empty(await VerifyAsync(RepairLevel.None));
        await AssertCountsAsync();
    }
}
