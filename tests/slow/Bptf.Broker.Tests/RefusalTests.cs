using Bptf.Tests.Support;

namespace Bptf.Tests.Kafka;

public sealed class RefusalTests
{
    [Fact]
    public async Task An_unreachable_broker_gets_a_clear_message()
    {
        using var folder = new TempFolder();
        var table = folder.Write("a.csv", "date,sender,receiver,action\n2025-06-13,FRA,DEU,04\n");

        var outcome = await BptfProcess.RunAsync(
            BptfProcess.StartInfo("ingest", table, "--kafka", "127.0.0.1:1", "--data", folder["store"]).With(
                "kafka.timeout=00:00:01"));

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches("error: Kafka at 127.0.0.1:1 cannot be reached: .*refused", outcome.Error);
    }

    [Fact]
    public async Task Adding_through_Kafka_is_refused()
    {
        using var folder = new TempFolder();
        var list = folder.Write("a.csv", "date,sender,receiver,action\n2024-03-01,KEN,EGY,190\n");
        var settings = folder.Write("s.json", """{ "sources": { "folder": { "path": ".", "add": true } } }""");
        await using var broker = Broker.OwnMock();
        string[] kafka = ["--kafka", broker.Address, "--data", folder["store"]];

        var ingest = await BptfProcess.RunAsync(["ingest", list, "--add", .. kafka]);

        // The stray address ends a service that was not refused, before it could ask a publisher.
        var run = await BptfProcess.RunAsync(["run", "--config", settings, "--base-url", "none", .. kafka]);

        Assert.Contains("--add does not go through Kafka", ingest.Error);
        Assert.Contains("sources.folder.add does not go through Kafka", run.Error);
    }
}
