using System.Net;
using System.Net.Sockets;
using Bptf.Ingestor.Synthetic;
using Bptf.Kafka;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;

namespace Bptf.Tests.Kafka;

/// <summary>Workers that share the brokers, and no folder.</summary>
[Collection(nameof(Broker))]
public sealed class MachineTests(Broker broker) : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly KafkaOptions _kafka = broker.NewOptions();

    private string[] Settings => Broker.SettingsOf(_kafka);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Machines_with_a_store_and_a_group_each_get_every_event_and_a_late_program_sees_what_fires()
    {
        SyntheticExports.Write(new(new(2025, 9, 30), 30, eventsPerDay: 1500), _folder["exports"]);
        await RunAsync("ingest", _folder["exports"], "--feed", Feeds.Synthetic, "--data", _folder["ingestor"]);
        using var dashboard =
            new Service("aggregator,web", _folder["a"], [.. Settings, $"kafka.group={_kafka.Group}-a"]);
        using var trainer = new Service(
            "aggregator,trainer", _folder["b"],
            [.. Settings, "monitors.watch.feed=synthetic", "monitors.watch.components=10"]);
        await Task.WhenAll(dashboard.Url, trainer.Url);
        Store[] stores = [Store.Open(_folder["a"]), Store.Open(_folder["b"])];

        await Wait.UntilAsync(() => stores.All(store => store.Coverage.Read(Feeds.Synthetic).Days.Count == 30));
        await Wait.UntilAsync(() => stores[1].Monitors.ReadState("watch")?.Firing.Any(IsSurge) == true);

        Assert.Equal(await stores[0].AllCountsAsync(Feeds.Synthetic), await stores[1].AllCountsAsync(Feeds.Synthetic));
        var id = stores[1].Monitors.ReadState("watch")!.Firing.First(IsSurge).Id;
        var example = Path.Combine(AppContext.BaseDirectory, "AlertConsumer.dll");
        await Example.AwaitOutputAsync(
            [example, broker.Address, _kafka.FiringTopic, _kafka.HeartbeatsTopic],
            $"{id}: ",
            "watch has examined up to 2025-10-01T00:00:00");

        static bool IsSurge(Alert alert) => alert.Kind == AlertKind.Surge;
    }

    [Fact]
    public async Task A_trainer_and_the_status_say_when_no_aggregator_writes_to_the_store()
    {
        using var trainer = new Service("trainer", _folder["store"], Settings);
        using var http = new HttpClient { BaseAddress = await trainer.Url };
        await Wait.UntilAsync(() => trainer.Log.Contains("No Aggregator writes to"));
        Assert.Equal("not ready: aggregator\n", await (await http.GetAsync("/readyz")).Content.ReadAsStringAsync());
        Assert.Matches(@"\nbptf_store_unfed\S* 1", await http.GetStringAsync("/metrics"));

        using (new Service("aggregator", _folder["store"], Settings))
        {
            await Wait.UntilAsync(() => http.Send(new(HttpMethod.Get, "/readyz")).IsSuccessStatusCode);
            await Wait.UntilAsync(() => Store.Open(_folder["store"]).ReadReports<ConsumerReport>() is [_]);
        }

        var status = await RunAsync("status", "--data", _folder["store"]);
        Assert.Matches("(?s) unknown .*No Aggregator is running", status.Output);
        Assert.False((await http.GetAsync("/readyz")).IsSuccessStatusCode);
    }

    [Fact]
    public async Task An_ingestor_on_its_own_disk_has_the_alert_raised_that_its_source_never_delivered()
    {
        using var trainer = new Service("aggregator,trainer", _folder["store"], Settings);
        await trainer.Url;
        var store = Store.Open(_folder["store"]);
        string[] source = [$"sources.folder.path={_folder["inbox"]}", "sources.folder.interval=00:00:00.2"];
        using (new Service("ingestor", _folder["ingestor"], [.. Settings, .. source]))
        {
            await Wait.UntilAsync(() => Firing().Any(alert => alert.Title.Contains("has never brought any data")));
        }

        using var withoutSource = new Service("ingestor", _folder["ingestor"], Settings);

        await Wait.UntilAsync(() => !Firing().Any());

        IEnumerable<Alert> Firing() => store.Monitors.ReadStates().SelectMany(state => state.Firing);
    }

    [Theory]
    [InlineData("kafka.client.client_id=bptf", "expects TLS or a login, set kafka.client.security.protocol")]
    [InlineData("kafka.client.sasl_username=bptf", "The sasl.* settings have no effect until")]
    public async Task A_port_that_hangs_up_on_plain_text_gets_the_setting_named(string setting, string hint)
    {
        using var port = new TcpListener(IPAddress.Loopback, 0);
        port.Start();
        var table = _folder.Write("a.csv", "date,sender,receiver,action\n2025-06-13,FRA,DEU,04\n");
        var start =
            BptfProcess.StartInfo("ingest", table, "--kafka", $"{port.LocalEndpoint}", "--data", _folder["store"]);

        var ingesting = BptfProcess.RunAsync(start.With("kafka.timeout=00:00:01", setting));
        while (port.AcceptSocketAsync() is var accepting && await Task.WhenAny(accepting, ingesting) == accepting)
        {
            (await accepting).Dispose();
        }

        Assert.Contains(hint, (await ingesting).Error.Split("error: ")[1]);
    }

    private async Task<Outcome> RunAsync(params string[] arguments) =>
        (await BptfProcess.RunAsync(BptfProcess.StartInfo(arguments).With(Settings))).Succeeded();
}
