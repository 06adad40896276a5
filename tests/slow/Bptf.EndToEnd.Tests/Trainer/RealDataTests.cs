using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using Bptf.Tests.Support;

namespace Bptf.Tests.Trainer;

/// <summary>The published figures of detection, on the real data and with the defaults.</summary>
public sealed class RealDataTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("gdelt-2012-weekly", "gdelt-2012", "sunday", 12, 20)]
    [InlineData("icews-2018-daily", "icews-2018", "monday", 9, 11)]
    public async Task Back_tests_find_the_known_crises_at_three_alerts_a_week(
        string counts, string crises, string weekStart, int warmup, int least)
    {
        await RunAsync("ingest", Repository.SharedData($"counts/{counts}.csv.gz"));

        var score = (await RunAsync(
            "backtest", "--step", "week", "--week-start", weekStart, "--warmup", $"{warmup}",
            "--crises", Repository.SharedData($"crises/{crises}.csv"))).GetProperty("score");

        // The model's fit depends on the processor, and with it a crisis at the threshold.
        Assert.InRange(Number(score, "found"), least, 99);
        Assert.InRange(Number(score, "alertsPerStep"), 0, 3);
        Assert.InRange(Number(score, "ownComponents") / Number(score, "newAlerts"), 0.85, 1);
    }

    [Fact]
    [Trait("Category", "Long")]
    public async Task Daily_alerts_on_real_exports_are_right_and_have_a_headline_and_their_own_component()
    {
        await RunAsync("ingest", Repository.SharedData("exports/gdelt2-2025"));

        var report = await RunAsync(
            "backtest", "--warmup", "7", "--stories", Repository.SharedData("crises/gdelt2-2025-stories.csv"),
            "--relations", Repository.SharedData("crises/gdelt2-2025-relations.csv"));

        var score = report.GetProperty("score");
        var stories = score.GetProperty("stories");
        Assert.InRange(Number(stories, "right") / Number(stories, "alerts"), 0.9, 1);
        Assert.Equal(Number(stories, "critical"), Number(stories, "criticalRight"));
        Assert.InRange(Number(score.GetProperty("relations"), "told"), 13, 16);
        Assert.InRange(Number(score, "patternsPerStep"), 4, 5);
        Assert.Equal(7, Number(stories, "crisesFound"));
        Assert.InRange(Number(score, "ownComponents") / Number(score, "newAlerts"), 0.85, 1);
        Assert.All(
            report.GetProperty("fired").EnumerateArray(),
            fired => Assert.True(fired.GetProperty("alert").TryGetProperty("headline", out _)));
    }

    [Fact]
    [Trait("Category", "Long")]
    public async Task Counts_alone_tell_the_known_relations()
    {
        await RunAsync("ingest", Repository.SharedData("counts/icews-2018-daily.csv.gz"));

        var report = await RunAsync(
            "backtest", "--step", "week", "--warmup", "8", "--relations", Repository.SharedData("crises/icews-2018-relations.csv"));

        Assert.InRange(Number(report.GetProperty("score").GetProperty("relations"), "told"), 13, 18);
    }

    [Fact]
    [Trait("Category", "Long")]
    public async Task A_tenth_of_the_events_still_gives_most_crises()
    {
        using var counts = new StreamReader(new GZipStream(
            File.OpenRead(Repository.SharedData("counts/icews-2018-daily.csv.gz")), CompressionMode.Decompress));
        var random = new Random(1);
        var rows = counts.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var thinned = from row in rows[1..]
                      let end = row.LastIndexOf(',')
                      let kept = Enumerable.Range(0, int.Parse(row[(end + 1)..], CultureInfo.InvariantCulture)).Count(_ => random.Next(10) == 0)
                      where kept > 0
                      select $"{row[..end]},{kept}";
        using var table = new TempFolder();
        File.WriteAllLines(table["thin.csv"], [rows[0], .. thinned]);
        await RunAsync("ingest", table["thin.csv"]);

        var score = (await RunAsync(
            "backtest", "--step", "week", "--warmup", "8", "--crises", Repository.SharedData("crises/icews-2018.csv"))).GetProperty("score");

        Assert.InRange(Number(score, "found"), 8, 12);
        Assert.InRange(Number(score, "alertsPerStep"), 0, 3);
    }

    private static double Number(JsonElement json, string name) => json.GetProperty(name).GetDouble();

    private async Task<JsonElement> RunAsync(params string[] arguments) =>
        (await BptfProcess.RunAsync([.. arguments, "--json", "--data", _folder.Path])).Succeeded().Json;
}
