using Bptf.Aggregator;
using Bptf.Kafka.Losses;
using Bptf.Shared.Errors;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Confluent.Kafka;
using static Bptf.Tests.Kafka.KafkaRig;

namespace Bptf.Tests.Kafka;

/// <summary>A store reads on from what it holds itself, whatever its group has committed.</summary>
[Collection(nameof(Broker))]
public sealed class PositionTests(Broker broker) : IAsyncDisposable
{
    private readonly KafkaRig _rig = new(broker);

    public ValueTask DisposeAsync() => _rig.DisposeAsync();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_restored_or_empty_store_catches_up_by_itself(bool isEmptied)
    {
        await IngestAsync(Day, 100);
        _rig.Backup();
        await IngestAsync(Day.AddDays(1), 20);
        (isEmptied ? (Action)_rig.EmptyStore : _rig.Restore)();

        await IngestAsync(Day.AddDays(2), 3);

        Assert.Equal((123, 3, 0), (await _rig.TotalAsync(), _rig.CoveredDays.Count(), _rig.Report!.Lost));
        Assert.Contains("catches up from its own offset", _rig.Log);
    }

    [Fact]
    public async Task An_empty_store_that_is_killed_before_its_first_position_is_not_taken_for_an_older_one()
    {
        await IngestAsync(Day, 100);
        _rig.EmptyStore();
        _rig.Disk.Fails = (operation, path) => operation == "write" && path.Contains("group=");
        _rig.Start();
        await Wait.UntilAsync(() => _rig.Log.Contains("No space"));
        await _rig.StopAsync();

        // Whether events were stored before the failure is a matter of timing.
        Directory.CreateDirectory(_rig.Store.PathOf("arrivals", "stored"));
        _rig.Disk.Fails = (_, _) => false;

        await IngestAsync(Day.AddDays(1), 3);

        Assert.Equal((103, 2), (await _rig.TotalAsync(), _rig.CoveredDays.Count()));
    }

    [Fact]
    public async Task A_restored_store_reports_what_has_expired_since_until_that_is_accepted()
    {
        await IngestAsync(Day, 100);
        _rig.Backup();
        await IngestAsync(Day.AddDays(1), 20);
        await _rig.ExpireEventsAsync();
        _rig.Restore();

        await IngestAsync(Day.AddDays(2), 3);

        Assert.Equal((103, 20), (await _rig.TotalAsync(), _rig.Report!.Lost));
        var verify = await BptfProcess.RunAsync("verify", "--data", _rig.Store.Root);
        Assert.Equal(1, verify.ExitCode);
        Assert.Matches(@"problem: losses/\S+: retention removed \d+ messages? of", verify.Output);
        (await BptfProcess.RunAsync("verify", "--repair", "--accept-loss", "--data", _rig.Store.Root)).Succeeded();
        Assert.Empty(new LossFiles(_rig.Store).Check(RepairLevel.None));
    }

    [Fact]
    public async Task A_store_of_an_earlier_version_adopts_its_groups_offsets()
    {
        await IngestAsync(Day, 100);
        await _rig.ExpireEventsAsync();
        MakeStoreOlder();

        await IngestAsync(Day.AddDays(1), 3);

        Assert.Equal((103, 0), (await _rig.TotalAsync(), _rig.Report!.Lost));
        Assert.DoesNotContain("catches up", _rig.Log);
    }

    [Fact]
    public async Task A_backup_from_before_the_upgrade_adopts_nothing_that_was_published_after_it()
    {
        broker.SkipOnMock("cannot find offsets by time");
        await IngestAsync(Day, 100);
        MakeStoreOlder();
        _rig.Backup();
        await IngestAsync(Day.AddDays(1), 20);
        _rig.Restore();

        await IngestAsync(Day.AddDays(2), 3);

        Assert.Equal((123, 3, 0), (await _rig.TotalAsync(), _rig.CoveredDays.Count(), _rig.Report!.Lost));
    }

    [Fact]
    public async Task Resetting_the_groups_offsets_replays_the_topic_and_reports_nothing_that_the_store_had_read()
    {
        broker.SkipOnMock("takes no commit from outside a group that has had members");
        await IngestAsync(Day, 100);
        await _rig.ExpireEventsAsync();
        await IngestAsync(Day.AddDays(1), 20);
        await new Forgetting(_rig.Store, Feed, Day.AddDays(1), Day.AddDays(1)).RunAsync(default);
        using (var operatorsTool = _rig.Consumer())
        {
            operatorsTool.Commit((await _rig.EventPartitionsAsync()).Select(one => new TopicPartitionOffset(one, 0)));
        }

        await IngestAsync(Day.AddDays(2), 3);

        Assert.Equal((123, 0), (await _rig.TotalAsync(), _rig.Report!.Lost));
    }

    [Fact]
    public async Task A_topic_that_is_made_anew_under_a_running_aggregator_is_read_from_its_start()
    {
        broker.SkipOnMock("gives no topic ids");
        await _rig.PublishAsync(Day, 10);
        _rig.Start();
        await _rig.CaughtUpAsync();

        await _rig.RecreateAsync(_rig.Options.EventsTopic, reconnect: false);
        await using var publisher = new KafkaRig(broker, shared: _rig.Options);
        await publisher.PublishAsync(Day.AddDays(1), 5000);

        await Wait.UntilAsync(() => _rig.CoveredDays.Count() == 2 && _rig.Report is { Lag: 0, Lost: 0 });
        Assert.Equal(5010, await _rig.TotalAsync());
    }

    [Fact]
    public async Task Deleting_both_topics_is_reported_as_a_loss_of_unknown_size()
    {
        broker.SkipOnMock("gives no topic ids");
        await IngestAsync(Day, 100);
        await _rig.PublishAsync(Day.AddDays(1), 20);
        await _rig.RecreateAsync(_rig.Options.EventsTopic);
        await _rig.RecreateAsync(_rig.Options.ExportsTopic);

        await IngestAsync(Day.AddDays(2), 3);

        Assert.Equal((103, 1), (await _rig.TotalAsync(), _rig.Report!.Lost));
        Assert.Matches("crit.*were both made anew", _rig.Log);
    }

    [Fact]
    public async Task An_aggregator_with_another_folder_is_refused_and_the_first_gets_every_event()
    {
        foreach (var partition in await _rig.EventPartitionsAsync())
        {
            await _rig.Kafka.Producer.ProduceAsync(partition, new() { Value = EventOn(Day, partition.Partition) });
        }

        _rig.Start();
        await _rig.CaughtUpAsync();
        await using var other = new KafkaRig(broker, shared: _rig.Options);

        other.Start();
        await Wait.UntilAsync(() => other.Consuming.IsCompleted);

        var error = await Assert.ThrowsAsync<UsageException>(other.StopAsync);
        Assert.Matches("writes to a store other than .*kafka.group of its own", error.Message);
        Assert.Equal(error.Message, other.Report!.Problem);
        await _rig.PublishAsync(Day.AddDays(1), 3000);
        await Wait.UntilAsync(() => _rig.CoveredDays.Any());
        Assert.Equal(3003, await _rig.TotalAsync());
        Assert.DoesNotContain("deleted", _rig.Log + other.Log);
    }

    private void MakeStoreOlder()
    {
        Directory.Delete(_rig.Store.PathOf("positions"), recursive: true);
        Directory.Delete(_rig.Store.PathOf("status"), recursive: true);
        _rig.ReportAsOlderVersion();
    }

    private async Task IngestAsync(DateOnly day, int events)
    {
        await _rig.PublishAsync(day, events);
        _rig.Start();
        await _rig.CaughtUpAsync();
        await _rig.StopAsync();
    }
}
