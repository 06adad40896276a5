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
            "backtest", "--warmup", "7", "--stories", Repository.SharedData("crises/gdelt2-2025-stories.csv"));

        var score = report.GetProperty("score");
        var stories = score.GetProperty("stories");
        Assert.InRange(Number(stories, "right") / Number(stories, "alerts"), 0.9, 1);
        Assert.Equal(Number(stories, "critical"), Number(stories, "criticalRight"));
        Assert.Equal(7, Number(stories, "crisesFound"));
        Assert.InRange(Number(score, "ownComponents") / Number(score, "newAlerts"), 0.85, 1);
        Assert.All(
            report.GetProperty("fired").EnumerateArray(),
            fired => Assert.True(fired.GetProperty("alert").TryGetProperty("headline", out _)));
    }

    private static double Number(JsonElement json, string name) => json.GetProperty(name).GetDouble();

    private async Task<JsonElement> RunAsync(params string[] arguments) =>
        (await BptfProcess.RunAsync([.. arguments, "--json", "--data", _folder.Path])).Succeeded().Json;
}
