using System.Net;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;

namespace Bptf.Tests.Web;

[Collection(nameof(DashboardFixture))]
public sealed class DashboardCommandTests(DashboardFixture dashboard)
{
    [Fact]
    public async Task The_alerts_are_those_that_the_command_prints() => Assert.Equal(
        (await BptfProcess.RunAsync("alerts", "--json", "--data", dashboard.Store.Root)).Output.TrimEnd(),
        await dashboard.Trained.Http.GetStringAsync("/api/alerts"));

    [Fact]
    public async Task The_command_prints_what_the_API_answers_and_no_control_character()
    {
        var data = dashboard.NewsStore.Root;
        var json = await BptfProcess.RunAsync("events", "--actor", "Norway", "--json", "--data", data);
        var text = await BptfProcess.RunAsync("events", "--data", data);

        Assert.Equal(await dashboard.News.Http.GetStringAsync("/api/events?actor=NOR"), json.Output.TrimEnd());
        Assert.Contains($"\"{Newsroom.Clash}\"", text.Output);
        Assert.Contains("=cmd", text.Output);
        Assert.DoesNotContain('\u001b', text.Output);
    }

    [Fact]
    public async Task With_a_token_only_the_probes_are_open_and_before_a_fit_the_page_says_how_far_it_is()
    {
        const string Token = "sixteen-letters-or-more";
        using var folder = new TempFolder();
        Store.OpenOrCreate(folder.Path).Report(
            "gdelt1", new PullReport("gdelt1", "gdelt1", null, null, 12, 18, [], []));
        using var service = new Service("web,trainer,aggregator", folder.Path, $"web.token={Token}");
        using var http = new HttpClient { BaseAddress = await service.Url };

        Assert.Equal(("ok\n", "ok\n"), (await http.GetStringAsync("/healthz"), await http.GetStringAsync("/readyz")));
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/metrics")).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/api/alerts")).StatusCode);

        http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        Assert.Contains("Exports are being pulled: 18 to go.", await http.GetStringAsync("/"));
        Assert.Contains("# TYPE dotnet_", await http.GetStringAsync("/metrics"));
        Assert.Equal(0, await service.StopAsync());
    }
}
