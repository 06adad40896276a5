using Bptf.Shared.Errors;
using Bptf.Tests.Support;
using Confluent.Kafka;
using static Bptf.Tests.Kafka.KafkaRig;

namespace Bptf.Tests.Kafka;

/// <summary>Brokers that refuse or fail. Each test has a mock cluster of its own, which does so on demand.</summary>
public sealed class BrokerFaultTests : IAsyncDisposable
{
    private readonly Broker _broker = Broker.OwnMock();
    private readonly KafkaRig _rig;

    public BrokerFaultTests() => _rig = new(_broker, partitions: 1);

    private MockCluster Mock => _broker.Mock!;

    public async ValueTask DisposeAsync()
    {
        await _rig.DisposeAsync();
        await _broker.DisposeAsync();
    }

    [Theory]
    [InlineData(nameof(KafkaRequest.FindCoordinator), ErrorCode.GroupAuthorizationFailed, "needs Read on the group")]
    [InlineData(nameof(KafkaRequest.JoinGroup), ErrorCode.GroupAuthorizationFailed, "needs Read on the group")]
    [InlineData(nameof(KafkaRequest.Fetch), ErrorCode.TopicAuthorizationFailed, "Read to read it")]
    public async Task A_denied_aggregator_is_not_ready_and_says_why_until_it_is_allowed(
        string request, ErrorCode refusal, string cause)
    {
        await _rig.PublishAsync(Day, 10);
        _rig.Options.Timeout = TimeSpan.FromSeconds(2);
        Mock.Refuse(Enum.Parse<KafkaRequest>(request), refusal);
        _rig.Start();

        await Wait.UntilAsync(() => _rig.Report?.Problem?.Contains(cause) == true);
        Assert.False(_rig.IsReady);

        Mock.Allow(Enum.Parse<KafkaRequest>(request));
        await Wait.UntilAsync(() => _rig.IsReady && _rig.CoveredDays.Contains(Day));
    }

    [Fact]
    public async Task A_partition_that_silently_brings_nothing_shows_as_lag_and_ends_readiness()
    {
        _rig.Timing = _rig.Timing with { StallLimit = TimeSpan.FromMilliseconds(500) };
        await _rig.PublishAsync(Day, 10);
        Mock.Refuse(KafkaRequest.Fetch, ErrorCode.NotLeaderForPartition);
        _rig.Start();

        await Wait.UntilAsync(() => _rig.Log.Contains("holds messages, but brings none"));

        Assert.False(_rig.IsReady);
        await Wait.UntilAsync(() => _rig.Report is { Lag: 11, Problem: not null });
    }

    [Fact]
    public async Task The_lag_is_measured_again_after_a_failover()
    {
        TopicPartition[] partitions = [new(_rig.Options.EventsTopic, 0), new(_rig.Options.ExportsTopic, 0)];
        Mock.SetCoordinator(_rig.Options.Group, broker: 3);
        Array.ForEach(partitions, partition => Mock.SetLeader(partition, broker: 1));
        _rig.Options.Timeout = TimeSpan.FromSeconds(2);
        _rig.Start();
        await _rig.CaughtUpAsync();

        Mock.Refuse(KafkaRequest.OffsetCommit, ErrorCode.OffsetMetadataTooLarge);
        Array.ForEach(partitions, partition => Mock.SetLeader(partition, broker: 2));
        Mock.Stop(broker: 1);
        await Wait.UntilAsync(() => Record.Exception(() => _rig.PublishAsync(Day, 10).Wait()) is null);

        await Wait.UntilAsync(() => _rig.Report is { Lag: >= 11 });
    }

    [Fact]
    public async Task Dead_letters_that_the_brokers_refuse_are_kept_in_the_store_and_hold_nothing_up()
    {
        Mock.SetError(_rig.Options.DeadLettersTopic, ErrorCode.TopicAuthorizationFailed);
        await _rig.SendAsync(_rig.Options.EventsTopic, "nonsense"u8.ToArray());
        await _rig.PublishAsync(Day, 10);
        _rig.Start();

        await _rig.CaughtUpAsync();

        Assert.Equal([Day], _rig.CoveredDays);
        var files = Directory.GetFiles(_rig.Store.PathOf("quarantine", "dead-letters"));
        var letter = files.SelectMany(File.ReadLines).First();
        Assert.True(Schemas.Fits("dead-letter", letter));
        Assert.Contains("nonsense", letter);
        Assert.Matches("could not be sent.*needs Write", _rig.Log);
    }

    [Fact]
    public async Task A_broker_that_has_forgotten_a_topic_for_a_moment_does_not_end_an_export()
    {
        // The client doubts that a topic is gone for half a minute, which the test need not wait for.
        _rig.Options.Client["topic.metadata.propagation.max.ms"] = "0";
        _rig.Reconnect();
        await _rig.PublishAsync(Day, 1);
        Mock.SetError(_rig.Options.EventsTopic, ErrorCode.UnknownTopicOrPart);
        await Wait.UntilAsync(() => IsUnknownToProducer(_rig.Options.EventsTopic));

        var publishing = _rig.PublishAsync(Day.AddDays(1), 3000);
        Mock.SetError(_rig.Options.EventsTopic, ErrorCode.NoError);
        await publishing;

        _rig.Start();
        await _rig.CaughtUpAsync();
        Assert.Equal(3001, await _rig.TotalAsync());
        Assert.Equal([Day, Day.AddDays(1)], _rig.CoveredDays);
    }

    [Fact]
    public async Task Messages_that_a_fatal_error_purges_are_reported_with_that_error_and_a_new_producer_takes_over()
    {
        Mock.Refuse(KafkaRequest.InitProducerId, ErrorCode.ClusterAuthorizationFailed);
        Mock.Refuse(KafkaRequest.Produce, ErrorCode.ClusterAuthorizationFailed);

        var error = await Assert.ThrowsAsync<BptfException>(() => _rig.PublishAsync(Day, 3000));

        Assert.Matches("Cluster authorization failed.*IdempotentWrite", error.Message);

        Mock.Allow(KafkaRequest.InitProducerId);
        Mock.Allow(KafkaRequest.Produce);

        // Refusals that were already on their way can end more producers, so it tries again as a worker does.
        for (var attempt = 1; await Record.ExceptionAsync(() => _rig.PublishAsync(Day, 1)) is { } refused; attempt++)
        {
            Assert.True(attempt < 50, refused.Message);
            await Task.Delay(100, TestContext.Current.CancellationToken);
        }
    }

    [Fact]
    public async Task A_topic_with_fewer_replicas_than_are_set_draws_one_warning()
    {
        Mock.CreateTopic("lonely", partitions: 1, replicas: 1);

        await _rig.SendAsync("lonely", [1]);
        _rig.Kafka.Topics.Forget("lonely");
        await _rig.SendAsync("lonely", [2]);
        await _rig.PublishAsync(Day, 1);

        var warning = Assert.Single(_rig.Log.Split('\n'), line => line.Contains("replication factor"));
        Assert.Contains("lonely has a replication factor of 1, not 3", warning);
    }

    private bool IsUnknownToProducer(string topic)
    {
        Record.Exception(() => _rig.Kafka.Topics.PartitionsOf(topic));
        var repeat = new Message<byte[]?, byte[]?> { Value = EventOn(Day, 0) };
        return Record.Exception(() => _rig.Kafka.Producer.Produce(topic, repeat)) is not null;
    }
}
