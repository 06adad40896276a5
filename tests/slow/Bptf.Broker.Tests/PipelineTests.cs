using System.Diagnostics;
using System.Text.Json;
using Bptf.Ingestor.Synthetic;
using Bptf.Kafka;
using Bptf.Shared.Cameo;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;

namespace Bptf.Tests.Kafka;

/// <summary>The workers as separate processes.</summary>
[Collection(nameof(Broker))]
public sealed class PipelineTests(Broker broker) : IDisposable
{
    /// <summary>Among so many kills, one Aggregator is frozen and the broker is taken away once.</summary>
    private const int KillsPerCycle = 20;

    private static readonly DateOnly LastDay = new(2025, 9, 30);

    private readonly TempFolder _folder = new();
    private readonly KafkaOptions _kafka = broker.NewOptions();

    private Store Store => field ??= Store.OpenOrCreate(_folder["store"]);

    private string[] Settings => Broker.SettingsOf(_kafka);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Two_aggregators_give_the_counts_and_alerts_of_one_process_and_kcat_reads_both_topics()
    {
        await WriteExportsAsync(days: 30);
        using Service one = new("aggregator", Store.Root, Settings), other = new("aggregator", Store.Root, Settings);

        var published =
            await RunAsync("ingest", _folder["exports"], "--feed", Feeds.Synthetic, "--data", _folder["elsewhere"]);
        await Wait.UntilAsync(() => Store.Coverage.Read(Feeds.Synthetic).Days.Count == 30);
        var trained = await RunAsync("train", "--data", Store.Root);

        await AssertCountsAreRightAsync();
        var expected =
            (await BptfProcess.RunAsync("train", "--data", _folder["expected"], "--json")).Json.GetProperty("alerts");
        Assert.NotEqual(0, expected.GetArrayLength());
        Assert.Equal(expected.GetRawText(), trained.GetProperty("alerts").GetRawText());
        using var http = new HttpClient { BaseAddress = await one.Url };
        await Wait.UntilAsync(() => http.Send(new(HttpMethod.Get, "/readyz")).IsSuccessStatusCode);
        var metrics = await http.GetStringAsync("/metrics");
        Assert.All(
            ["bptf_kafka_lag", "bptf_kafka_lost", "bptf_kafka_stalled", "bptf_kafka_dead_letters_total"],
            name => Assert.Contains($"\n{name}{{", metrics));
        Assert.Equal((0, 0), (await one.StopAsync(), await other.StopAsync()));

        var (events, alerts) =
            (await ReadWithKcatAsync(_kafka.EventsTopic), await ReadWithKcatAsync(_kafka.AlertsTopic));
        Assert.Equal(
            (published.GetProperty("published").GetInt32(), expected.GetArrayLength()), (events.Length, alerts.Length));
        Assert.All(
            events.Where((_, i) => i % 50 == 0), message => Assert.True(Schemas.Fits("event", message), message));
        Assert.All(alerts, message => Assert.True(Schemas.Fits("alert", message), message));
        Assert.All(
            await ReadWithKcatAsync(_kafka.ExportsTopic),
            message => Assert.True(Schemas.Fits("export", message), message));
    }

    [Fact]
    [Trait("Category", "Long")]
    public async Task Workers_that_are_stopped_while_the_broker_is_away_exit_cleanly()
    {
        using var aggregator = new Service("aggregator", Store.Root, Settings);
        await Wait.UntilAsync(() => Store.Reports<ConsumerReport>() is [_]);

        var outage = broker.InterruptAsync(TimeSpan.FromSeconds(8));
        using var latecomer = new Service("aggregator", Store.Root, Settings);
        await latecomer.Url;
        await Task.Delay(TimeSpan.FromSeconds(2));

        Assert.All(await Task.WhenAll(aggregator.StopAsync(), latecomer.StopAsync()), code => Assert.Equal(0, code));
        await outage;
    }

    /// <summary>KAFKA_TEST_KILLS makes it longer.</summary>
    [Fact]
    [Trait("Category", "Long")]
    public async Task Kills_a_frozen_aggregator_and_an_outage_change_no_count_and_lose_no_alert()
    {
        var kills = int.TryParse(Environment.GetEnvironmentVariable("KAFKA_TEST_KILLS"), out var asked) ? asked : 8;
        var random = new Random(kills);
        var days = 20 + (2 * kills);
        var exports = new Queue<string>(await WriteExportsAsync(days));
        var inbox = Directory.CreateDirectory(_folder["inbox"]).FullName;
        string[] roles = ["ingestor", "aggregator", "aggregator", "trainer"];
        Service Start(string role) => new(role, role == "ingestor" ? _folder["ingestor"] : Store.Root,
        [
            .. Settings,
            $"sources.folder.path={inbox}", "sources.folder.feed=synthetic",
            "sources.folder.interval=00:00:00.2", "sources.folder.settleTime=00:00:00",
            "monitors.watch.feed=synthetic", "monitors.watch.schedule=* * * * * ?", "monitors.watch.components=20",
        ]);
        void Arrive(int files) => Enumerable.Range(0, files).Select(_ => exports.Dequeue()).ToList()
            .ForEach(file => File.Move(file, Path.Combine(inbox, Path.GetFileName(file))));

        var workers = Array.ConvertAll(roles, Start);
        try
        {
            Arrive(20);
            await Wait.UntilAsync(() => Store.Monitors.ReadState("watch")?.LastRefit is not null);
            for (var kill = 0; kill < kills; kill++)
            {
                Arrive(2);
                if (kill % KillsPerCycle == 2)
                {
                    await FreezeAsync(workers[1]);
                }

                if (kill % KillsPerCycle == 5)
                {
                    await broker.InterruptAsync(broker.Session * 1.5);
                }

                // The victim has started, and the files have just come, so the kill finds it at work.
                var victim = kill < roles.Length ? kill : random.Next(roles.Length);
                await workers[victim].Url;
                await Task.Delay(random.Next(100, 1500));
                workers[victim].Dispose();
                workers[victim] = Start(roles[victim]);
                if (kill % KillsPerCycle == KillsPerCycle - 1)
                {
                    await CoveredAsync(days - exports.Count);
                    TestContext.Current.SendDiagnosticMessage($"{kill + 1} kills: all that arrived is covered.");
                }
            }

            await CoveredAsync(days);
            await Wait.UntilAsync(() => Store.Reports<ConsumerReport>() is [{ Lag: 0, Problem: null }]
                && Store.Monitors.ReadState("watch")?.LastRefit is { } refit
                && (refit.Until, refit.Steps) == (LastDay, Math.Min(days, 90)));
            await Wait.UntilAsync(() => !Journal().Except(AlertIds()).Any());
            Assert.All(await Task.WhenAll(workers.Select(worker => worker.StopAsync())), code => Assert.Equal(0, code));
        }
        finally
        {
            TestContext.Current.TestOutputHelper!.WriteLine(string.Join("\n\n", workers.Select(worker => worker.Log)));
            Array.ForEach(workers, worker => worker.Dispose());
        }

        await AssertCountsAreRightAsync();
        TestContext.Current.SendDiagnosticMessage($"{kills} kills, {days} days, {Journal().Count} alert messages.");
        Assert.Equal(0, Store.Reports<ConsumerReport>().Single().Lost);
        Assert.Equal(Journal().Order(), AlertIds().Distinct().Order());
        Assert.Contains(Store.Monitors.ReadState("watch")!.Firing, alert => alert.Title.Contains("New Zealand"));
        Assert.Empty((await RunAsync("verify", "--data", Store.Root)).GetProperty("findings").EnumerateArray());
    }

    /// <summary>Waits for as long as the coverage keeps growing.</summary>
    private async Task CoveredAsync(int days)
    {
        int Covered() => Store.Coverage.Read(Feeds.Synthetic).Days.Count;

        for (var before = Covered(); before < days; before = Covered())
        {
            await Wait.UntilAsync(() => Covered() > before);
        }
    }

    private List<string> Journal() =>
        [.. Store.Journal.Read(Store.Monitors.ReadState("watch")!).Select(t => t.MessageId)];

    private List<string> AlertIds() => broker.Read(_kafka.AlertsTopic).ConvertAll(message =>
    {
        var json = JsonElement.Parse(message.Value);
        Assert.Equal(message.Key, json.GetProperty("subject").GetString());
        return json.GetProperty("id").GetString()!;
    });

    /// <summary>For long enough that the group gives its partitions to another.</summary>
    private async Task FreezeAsync(Service aggregator)
    {
        aggregator.Freeze();
        await Task.Delay(broker.Session * 2.5);
        aggregator.Thaw();
    }

    private async Task<string[]> WriteExportsAsync(int days)
    {
        var files = SyntheticExports.Write(new(LastDay, days, eventsPerDay: 1500), _folder["exports"]);
        string[] ingest = ["ingest", _folder["exports"], "--feed", Feeds.Synthetic, "--data", _folder["expected"]];
        (await BptfProcess.RunAsync(ingest)).Succeeded();
        return files;
    }

    private async Task AssertCountsAreRightAsync() =>
        Assert.Equal(
            await Store.Open(_folder["expected"]).AllCountsAsync(Feeds.Synthetic),
            await Store.AllCountsAsync(Feeds.Synthetic));

    private async Task<JsonElement> RunAsync(params string[] arguments) =>
        (await BptfProcess.RunAsync(BptfProcess.StartInfo([.. arguments, "--json"]).With(Settings))).Succeeded().Json;

    /// <summary>The suite never skips, so where kcat is not installed the .NET client reads in its place.</summary>
    private async Task<string[]> ReadWithKcatAsync(string topic)
    {
        if (Repository.FindProgram("kcat") is not { } kcat)
        {
            return [.. broker.Read(topic).Select(message => message.Value)];
        }

        var start = new ProcessStartInfo(kcat, ["-C", "-b", broker.Address, "-t", topic, "-e", "-q"]);
        return (await BptfProcess.RunAsync(start)).Succeeded().Output.Split(
            '\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
