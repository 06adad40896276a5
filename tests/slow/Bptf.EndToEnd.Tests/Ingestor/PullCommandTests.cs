using Bptf.Reading;
using Bptf.Shared.Time;
using Bptf.Tests.Live;
using Bptf.Tests.Support;

namespace Bptf.Tests.Ingestor.Pulling;

public sealed class PullCommandTests : PullTest
{
    [Fact]
    public async Task The_service_pulls_fits_and_keeps_up_by_itself_and_the_command_reports_what_is_missing()
    {
        var today = DateTimeOffset.UtcNow.UtcDay();
        Enumerable.Range(2, 29).ToList().ForEach(back => Publish(today.AddDays(-back)));
        using (var service = new Service(
            "ingestor,aggregator,trainer", Store.Root,
            "sources.gdelt1.enabled=true", $"sources.gdelt1.baseUrl={Server.Url}", "sources.gdelt1.interval=00:00:01",
            "sources.gdelt1.days=30"))
        {
            await Wait.UntilAsync(() => Store.Monitors.ReadState("gdelt1-daily")?.LastRefit is not null);
            Publish(today.AddDays(-1));
            await Wait.UntilAsync(() => Store.Coverage.Read("gdelt1").Covers(today.AddDays(-1)));
            using var http = new HttpClient { BaseAddress = await service.Url };
            var metrics = await http.GetStringAsync("/metrics");
            Assert.All(
                ["bptf_feed_stale", "bptf_refits_total", "bptf_delivery_pending"],
                name => Assert.Contains($"\n{name}{{", metrics));
            Assert.Equal(0, await service.StopAsync());
        }

        var pulled = await BptfProcess.RunAsync(
            "pull", "--feed", "gdelt1", "--from", today.AddDays(-33).Iso(), "--to", today.AddDays(-9).Iso(),
            "--base-url", Server.Url, "--data", Store.Root, "--json");

        Assert.Equal(
            (0, 3),
            (pulled.Succeeded().Json.GetProperty("files").GetInt32(), pulled.Json.GetProperty("missing").GetInt32()));
    }

    [Fact]
    public async Task The_status_names_an_export_that_could_not_be_reached()
    {
        Publish(new(2025, 6, 26));
        Server.FailAlways(Publish(new(2025, 6, 27)), "503");

        await PullAsync("gdelt1", "2025-06-26", "2025-06-27");

        Assert.Contains(
            "could not be reached (1 export): 20250627",
            (await BptfProcess.RunAsync("status", "--data", Store.Root)).Output);
    }

    [Fact]
    public async Task A_folder_is_read_as_its_settings_say()
    {
        await using var rig = new LiveRig("folder");
        rig.Sources.Folder.Columns = "date=when,sender=b,receiver=a,action=what";
        rig.Sources.Folder.Codes = CodeKind.Event;
        Directory.CreateDirectory(rig.Folder["inbox"]);
        rig.Folder.Write("inbox/a.csv", "when,a,b,what\n2024-01-01,FRA,DEU,14\n");

        await rig.RunAsync(20);

        var key = Assert.Single(await rig.Store.AllCountsAsync("custom")).Key;
        Assert.Equal(("DEU", 1), (key.Sender.Code, (int)key.Action));
    }
}
