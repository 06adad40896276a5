using System.Text;
using System.Text.Json;
using Bptf.Kafka.Messages;
using Bptf.Tests.Support;
using Confluent.Kafka;
using static Bptf.Tests.Kafka.KafkaRig;

namespace Bptf.Tests.Kafka;

[Collection(nameof(Broker))]
public sealed class ConsumerTests(Broker broker) : IAsyncDisposable
{
    private readonly KafkaRig _rig = new(broker);

    public ValueTask DisposeAsync() => _rig.DisposeAsync();

    [Fact]
    public async Task An_export_covers_nothing_until_all_its_events_are_stored_and_a_full_disk_loses_none()
    {
        // The runner lists attachments even when it hides all output.
        TestContext.Current.AddAttachment($"tested against {broker.Kind}", broker.Address);
        _rig.Disk.Fails = (operation, path) => operation == "write" && path.Contains("2025-06");
        await _rig.PublishAsync(Day, 3000);
        _rig.Start();

        await Wait.UntilAsync(() => _rig.Report is { Lag: > 0, Problem: { } problem } && problem.Contains("No space"));
        Assert.Empty(_rig.CoveredDays);

        _rig.Disk.Fails = (_, _) => false;
        await Wait.UntilAsync(() => _rig.CoveredDays.Contains(Day) && _rig.IsReady);
        Assert.Equal(3000, await _rig.TotalAsync());
    }

    [Fact]
    public async Task Publishing_twice_and_replaying_from_the_start_change_no_count()
    {
        await _rig.PublishAsync(Day, 2000);
        await _rig.PublishAsync(Day, 2000);
        _rig.Start();
        await _rig.CaughtUpAsync();
        await _rig.StopAsync();

        _rig.Options.Group += "-replay";
        await _rig.PublishAsync(Day.AddDays(1), 1);
        _rig.Start();
        await _rig.CaughtUpAsync();

        Assert.Equal(2001, await _rig.TotalAsync());
        Assert.Equal(0, _rig.Report!.Lost);
    }

    [Fact]
    public async Task Unreadable_messages_go_to_the_dead_letters_with_their_cause_and_the_rest_go_on()
    {
        var events = _rig.Options.EventsTopic;
        await _rig.SendAsync(events, [0xFF, 0xFE]);
        await _rig.SendAsync(events, Encoding.UTF8.GetBytes("t" + new string('<', 900_000)));
        await _rig.SendAsync(events, Encoding.UTF8.GetBytes("""{"version":1,"feed":"feed"}"""));
        await _rig.SendAsync(NoticeOf(Day.AddDays(1), new OffsetRange(99, 0, 5)) with { Started = default });
        await _rig.PublishAsync(Day, 10);
        _rig.Start();

        await _rig.CaughtUpAsync();

        var letters = broker.Read(_rig.Options.DeadLettersTopic).Select(message => message.Value).Distinct().ToList();
        Assert.All(letters, letter => Assert.True(Schemas.Fits("dead-letter", letter)));
        Assert.Equal(
            ["'date' must be", "it is not JSON", "it is not JSON", "its offsets ar"],
            letters.Select(letter => JsonElement.Parse(letter).GetProperty("reason").GetString()![..14])
                .Order(StringComparer.Ordinal));
        Assert.Equal(10, await _rig.TotalAsync());
        Assert.Equal([Day], _rig.CoveredDays);
    }

    [Fact]
    public async Task Offsets_lost_to_retention_are_reported_and_their_export_stays_missing()
    {
        await _rig.PublishAsync(Day, 50);
        await _rig.ExpireEventsAsync();
        await _rig.PublishAsync(Day.AddDays(1), 7);
        _rig.Start();

        await _rig.CaughtUpAsync();

        Assert.Equal(50, _rig.Report!.Lost);
        Assert.Matches("crit.*retention", _rig.Log);
        Assert.Equal([Day.AddDays(1)], _rig.CoveredDays);
    }

    [Fact]
    public async Task A_partition_that_ends_in_a_transactions_marker_leaves_no_lag_no_loss_and_no_notice_waiting()
    {
        var partition = (await _rig.EventPartitionsAsync())[0];
        await CommitTransactionAsync(partition, EventOn(Day, 1));
        await _rig.SendAsync(NoticeOf(Day, new OffsetRange(partition.Partition, 0, 1)));
        _rig.Start();
        await _rig.CaughtUpAsync();
        Assert.Equal([Day], _rig.CoveredDays);
        await _rig.StopAsync();

        await _rig.ExpireEventsAsync();
        await _rig.Kafka.Producer.ProduceAsync(partition, new() { Value = EventOn(Day, 2) });
        _rig.Start();
        await _rig.CaughtUpAsync();

        Assert.Equal(2, await _rig.TotalAsync());
        Assert.Equal(0, _rig.Report!.Lost);
    }

    [Fact]
    public async Task A_notice_waits_for_another_producers_open_transaction_and_is_then_good()
    {
        broker.SkipOnMock("has no last stable offset");
        _rig.Timing = _rig.Timing with { StallLimit = TimeSpan.FromSeconds(1) };
        using var other = BeginTransaction();
        foreach (var partition in await _rig.EventPartitionsAsync())
        {
            await other.ProduceAsync(partition, new() { Value = EventOn(Day.AddDays(5), partition.Partition) });
        }

        await _rig.PublishAsync(Day, 100);

        // Once this notice, which follows the good one, has been refused, the good one has been judged as often.
        await _rig.SendAsync(NoticeOf(Day.AddDays(1), new OffsetRange(99, 0, 5)) with { Started = default });
        _rig.Start();
        await Wait.UntilAsync(() => _rig.Log.Contains("its offsets are not") && _rig.IsReady);
        Assert.Empty(_rig.CoveredDays);

        other.AbortTransaction();
        await _rig.CaughtUpAsync();

        Assert.Equal([Day], _rig.CoveredDays);
        Assert.Equal(100, await _rig.TotalAsync());
        Assert.Equal(0, _rig.Report!.Lost);
    }

    [Fact]
    public async Task Partitions_that_are_added_are_read_and_measured_without_a_restart()
    {
        broker.SkipOnMock("cannot add partitions");
        await _rig.PublishAsync(Day, 10);
        _rig.Start();
        await _rig.CaughtUpAsync();

        using var admin = _rig.Admin();
        await admin.CreatePartitionsAsync([new() { Topic = _rig.Options.EventsTopic, IncreaseTo = 9 }]);
        await Wait.UntilAsync(() => _rig.Kafka.Topics.PartitionsOf(_rig.Options.EventsTopic).Count == 9);
        var added = new TopicPartition(_rig.Options.EventsTopic, 8);
        await _rig.Kafka.Producer.ProduceAsync(added, new() { Value = EventOn(Day.AddDays(1), 1) });
        await _rig.SendAsync(NoticeOf(Day.AddDays(1), new OffsetRange(8, 0, 0)));

        await Wait.UntilAsync(() => _rig.CoveredDays.Count() == 2);
        Assert.Equal(11, await _rig.TotalAsync());
    }

    private IProducer<byte[]?, byte[]?> BeginTransaction()
    {
        var settings = new ProducerConfig { BootstrapServers = broker.Address, TransactionalId = _rig.Options.Group };
        var producer = new ProducerBuilder<byte[]?, byte[]?>(settings).SetLogHandler((_, _) => { }).Build();
        producer.InitTransactions(TimeSpan.FromMinutes(1));
        producer.BeginTransaction();
        return producer;
    }

    private async Task CommitTransactionAsync(TopicPartition partition, byte[] message)
    {
        if (!broker.IsMock)
        {
            using var producer = BeginTransaction();
            await producer.ProduceAsync(partition, new() { Value = message });
            producer.CommitTransaction();

            // The broker writes the marker after it has answered.
            using var consumer = _rig.Consumer();
            await Wait.UntilAsync(() => consumer.QueryWatermarkOffsets(partition, _rig.Options.Timeout).High == 2);
            return;
        }

        await _rig.Kafka.Producer.ProduceAsync(partition, new() { Value = message });
        using var admin = _rig.Admin();
        var cluster = admin.GetMetadata(partition.Topic, _rig.Options.Timeout);
        var leader = cluster.Topics[0].Partitions.Single(one => one.PartitionId == partition.Partition).Leader;
        await TransactionMarker.AppendAsync(cluster.Brokers.Single(one => one.BrokerId == leader), partition);
    }
}
