using System.Diagnostics;
using Bptf.Ingestor.Synthetic;
using Bptf.Kafka;
using Bptf.Shared.Cameo;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;

namespace Bptf.Tests.Kafka;

[Collection(nameof(Broker))]
public sealed class EarlierReleaseTests(Broker broker) : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly KafkaOptions _kafka = broker.NewOptions();

    private string[] Settings => Broker.SettingsOf(_kafka);

    public void Dispose() => _folder.Dispose();

    [Fact]
    [Trait("Category", "Long")]
    public async Task The_ingestor_aggregator_and_example_of_version_1_1_work_beside_this_release()
    {
        var release = new Release("de66272", _folder.Path);
        var program = await release.BuildAsync("src/Bptf.Cli", "bptf");
        var example = await release.BuildAsync("examples/AlertConsumer", "AlertConsumer");
        ProcessStartInfo Old(params string[] arguments) =>
            new ProcessStartInfo("dotnet", [program, .. arguments]).With(Settings);
        ProcessStartInfo New(params string[] arguments) => BptfProcess.StartInfo(arguments).With(Settings);
        var files = SyntheticExports.Write(new(new(2025, 9, 30), 30, eventsPerDay: 1500), _folder["exports"]);
        var store = Store.OpenOrCreate(_folder["store"]);

        async Task IngestAsync(Func<string[], ProcessStartInfo> version, Range days)
        {
            string[] ingest = ["ingest", .. files[days], "--feed", Feeds.Synthetic, "--data", _folder["ingestor"]];
            (await BptfProcess.RunAsync(version(ingest))).Succeeded();
            await Wait.UntilAsync(() => store.Coverage.Read(Feeds.Synthetic).Days.Count == days.End.Value);
        }

        using var old = new Service(Old(), "aggregator", store.Root);
        await IngestAsync(New, ..10);
        using var current = new Service("aggregator", store.Root, Settings);
        await Wait.UntilAsync(() => Directory.Exists(store.PathOf("positions")));
        await IngestAsync(New, 10..15);
        await IngestAsync(Old, 15..20);
        Assert.Equal(0, await old.StopAsync());
        await IngestAsync(Old, 20..30);
        (await BptfProcess.RunAsync(New("train", "--data", store.Root))).Succeeded();

        string[] locally = ["ingest", _folder["exports"], "--feed", Feeds.Synthetic, "--data", _folder["expected"]];
        (await BptfProcess.RunAsync(locally)).Succeeded();
        Assert.Equal(
            await Store.Open(_folder["expected"]).AllCountsAsync(Feeds.Synthetic),
            await store.AllCountsAsync(Feeds.Synthetic));
        await Wait.UntilAsync(() => store.ReadReports<ConsumerReport>().MaxBy(report => report.Time)
            is { Lag: 0, Lost: 0, Problem: null });
        Assert.Equal(0, await current.StopAsync());
        await Example.AwaitOutputAsync([example, broker.Address, _kafka.AlertsTopic], "firing critical: ");
    }
}
