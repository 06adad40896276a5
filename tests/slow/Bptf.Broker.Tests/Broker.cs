using System.Diagnostics;
using System.Text.Json;
using Bptf.Kafka;
using Bptf.Tests.Support;
using Confluent.Kafka;
using Testcontainers.Kafka;

namespace Bptf.Tests.Kafka;

/// <summary>
/// Whichever broker there is: the one in KAFKA_TEST_BROKERS, else one in Docker, else the mock cluster.
/// </summary>
public sealed class Broker : IAsyncLifetime
{
    private KafkaContainer? _container;

    public string Address { get; private set; } = Environment.GetEnvironmentVariable("KAFKA_TEST_BROKERS") ?? "";

    public string Kind { get; private set; } = "the brokers in KAFKA_TEST_BROKERS";

    public bool IsMock => Mock is not null;

    /// <summary>The shortest session that the broker allows, so that rebalances are quick.</summary>
    public TimeSpan Session => TimeSpan.FromSeconds(IsMock ? 3 : 6);

    internal MockCluster? Mock { get; private set; }

    /// <summary>A mock cluster for one test alone, which may make it fail.</summary>
    public static Broker OwnMock()
    {
        var broker = new Broker();
        broker.StartMock();
        return broker;
    }

    public async ValueTask InitializeAsync()
    {
        if (Address is "")
        {
            await StartContainerOrMockAsync();
        }

        TestContext.Current.SendDiagnosticMessage($"The Kafka tests use {Kind}, at {Address}.");
    }

    /// <summary>Topics and a group that no other test uses.</summary>
    public KafkaOptions NewOptions(int partitions = 6)
    {
        var prefix = $"bptf-test-{Guid.NewGuid():N}";
        var options = new KafkaOptions
        {
            Brokers = Address,
            Group = prefix,
            Partitions = partitions,
            EventsTopic = prefix + ".events",
            ExportsTopic = prefix + ".exports",
            AlertsTopic = prefix + ".alerts",
            DeadLettersTopic = prefix + ".dead-letters",
            Client = { ["session_timeout_ms"] = $"{Session.TotalMilliseconds}", ["heartbeat_interval_ms"] = "500" },
        };
        Mock?.CreateTopic(options.EventsTopic, partitions);
        Mock?.CreateTopic(options.ExportsTopic, 1);
        Mock?.CreateTopic(options.AlertsTopic, 1);
        Mock?.CreateTopic(options.FiringTopic, 1);
        Mock?.CreateTopic(options.HeartbeatsTopic, 1);
        Mock?.CreateTopic(options.DeadLettersTopic, 1);
        return options;
    }

    /// <summary>The same for a process, as <c>key.key=value</c>.</summary>
    public static string[] SettingsOf(KafkaOptions kafka) =>
    [
        $"kafka.brokers={kafka.Brokers}",
        $"kafka.group={kafka.Group}",
        $"kafka.eventsTopic={kafka.EventsTopic}",
        $"kafka.exportsTopic={kafka.ExportsTopic}",
        $"kafka.alertsTopic={kafka.AlertsTopic}",
        $"kafka.deadLettersTopic={kafka.DeadLettersTopic}",
        .. kafka.Client.Select(setting => $"kafka.client.{setting.Key}={setting.Value}"),
    ];

    public void SkipOnMock(string lack) => Assert.SkipWhen(
        IsMock, $"Docker is not running and KAFKA_TEST_BROKERS is not set, and the mock cluster {lack}.");

    /// <summary>The last value of each key that no tombstone has ended.</summary>
    public Dictionary<string, JsonElement> ReadTable(string topic) => Read(topic)
        .GroupBy(message => message.Key!)
        .Where(messages => messages.Last().Value is not null)
        .ToDictionary(messages => messages.Key, messages => JsonElement.Parse(messages.Last().Value));

    /// <summary>Every message of a topic, in the order of each partition.</summary>
    public List<Message<string?, string>> Read(string topic)
    {
        var settings = new ConsumerConfig
        {
            BootstrapServers = Address,
            GroupId = "unused",
            EnablePartitionEof = true,
            FetchWaitMaxMs = 20,
        };
        using var consumer = new ConsumerBuilder<string?, string>(settings).SetLogHandler((_, _) => { }).Build();
        using var admin = new DependentAdminClientBuilder(consumer.Handle).Build();
        var partitions = admin.GetMetadata(topic, TimeSpan.FromMinutes(1)).Topics[0].Partitions;
        consumer.Assign(partitions.Select(one => new TopicPartitionOffset(topic, one.PartitionId, Offset.Beginning)));
        var messages = new List<Message<string?, string>>();
        for (var ends = 0; ends < partitions.Count;)
        {
            var result = consumer.Consume(TimeSpan.FromMinutes(1));
            ends += result.IsPartitionEOF ? 1 : 0;
            messages.AddRange(result.IsPartitionEOF ? [] : [result.Message]);
        }

        return messages;
    }

    /// <summary>
    /// Takes the broker away for a while. One that the tests did not start is restarted by the shell command in
    /// KAFKA_TEST_RESTART, or else left alone.
    /// </summary>
    public async Task InterruptAsync(TimeSpan time)
    {
        if (Mock is not null)
        {
            Mock.Stop();
            await Task.Delay(time);
            Mock.Start();
        }
        else if (_container is not null)
        {
            await _container.PauseAsync();
            await Task.Delay(time);
            await _container.UnpauseAsync();
        }
        else if (Environment.GetEnvironmentVariable("KAFKA_TEST_RESTART") is { } command)
        {
            (await BptfProcess.RunAsync(new ProcessStartInfo("sh", ["-c", command]))).Succeeded();
        }
    }

    public ValueTask DisposeAsync()
    {
        Mock?.Dispose();
        return _container?.DisposeAsync() ?? default;
    }

    private async Task StartContainerOrMockAsync()
    {
        // That is where the tests meet a current Kafka, so a quiet fall back to the mock would hide what they miss.
        var needsDocker = Environment.GetEnvironmentVariable("GITHUB_ACTIONS") == "true";
        var hasDocker =
            File.Exists("/var/run/docker.sock") || Environment.GetEnvironmentVariable("DOCKER_HOST") is not null;
        try
        {
            if (hasDocker || needsDocker)
            {
                var container = new KafkaBuilder("apache/kafka:4.1.0").Build();
                await container.StartAsync();
                _container = container;
                Address = new Uri(container.GetBootstrapAddress()).Authority;
                Kind = "Apache Kafka in Docker";
                return;
            }
        }
        catch (Exception error) when (!needsDocker)
        {
            TestContext.Current.SendDiagnosticMessage($"Docker could not start a broker: {error.Message}");
        }

        StartMock();
    }

    private void StartMock()
    {
        Mock = new();
        Address = Mock.Address;
        Kind = "librdkafka's mock cluster";
    }
}

/// <summary>The tests that share one broker take turns, since some of them interrupt it.</summary>
[CollectionDefinition(nameof(Broker))]
public sealed class OneBroker : ICollectionFixture<Broker>;
