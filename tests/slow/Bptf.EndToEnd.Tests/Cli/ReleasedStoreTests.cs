using System.Diagnostics;
using System.Text.Json;
using Bptf.Tests.Support;

namespace Bptf.Tests.Cli;

/// <summary>Builds each release from the repository's history, and opens the stores that it writes.</summary>
public sealed class ReleasedStoreTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("5708876", "1.0")]
    [InlineData("de66272", "1.1")]
    public async Task The_stores_of_a_release_open_whole_and_go_on(string commit, string version)
    {
        var program = await new Release(commit, _folder.Path).BuildAsync("src/Bptf.Cli", "bptf");
        Task<Outcome> OldAsync(params string[] arguments) => RunAsync("dotnet", [program, .. arguments]);
        string[] demo = ["--data", _folder["demo"]], own = ["--data", _folder["own"]];
        string[] ingest = ["ingest", Repository.PathOf("tests/fixtures/v1.1/input"), "--feed", "custom", "--json", .. own];
        Assert.StartsWith(version, (await OldAsync("--version")).Output);
        await OldAsync(["demo", "--json", .. demo]);
        await OldAsync(ingest);

        foreach (var store in new[] { demo, own })
        {
            var counts = (await OldAsync(["counts", .. store])).Output;
            Assert.True(counts.Count('\n') > 10);
            Assert.Equal(counts, (await NewAsync(["counts", .. store])).Output);
            Assert.Empty((await NewAsync(["verify", "--json", .. store])).Json.GetProperty("findings").EnumerateArray());
        }

        var alerts = Alerts(await OldAsync(["alerts", "--json", .. demo]));
        Assert.NotEmpty(alerts);
        Assert.Equal(alerts, Alerts(await NewAsync(["alerts", "--json", .. demo])));
        Assert.True((await NewAsync(["train", "--json", .. demo])).Json.GetProperty("warm").GetBoolean());
        Assert.Equal(0, (await NewAsync(ingest)).Json.GetProperty("gained").GetInt64());
        await NewAsync(["verify", .. demo]);
        await NewAsync(["verify", .. own]);
    }

    private static List<string> Alerts(Outcome outcome) =>
    [
        .. from alert in outcome.Json.GetProperty("alerts").EnumerateArray()
           from field in (string[])["id", "title", "severity", "since", "evidence"]
           select JsonSerializer.Serialize(alert.GetProperty(field)),
    ];

    private static async Task<Outcome> NewAsync(string[] arguments) => (await BptfProcess.RunAsync(arguments)).Succeeded();

    private static async Task<Outcome> RunAsync(string program, string[] arguments)
    {
        var outcome = await BptfProcess.RunAsync(new ProcessStartInfo(program, arguments));
        Assert.True(outcome.ExitCode == 0, $"{program} {string.Join(' ', arguments)}: {outcome.Output}{outcome.Error}");
        return outcome;
    }
}
