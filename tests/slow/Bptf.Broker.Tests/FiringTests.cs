using System.Text.Json;
using Bptf.Kafka;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Tests.Support;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using static Bptf.Tests.Delivery.DeliveryRig;

namespace Bptf.Tests.Kafka;

/// <summary>What programs learn from the topics of alerts, of firing alerts and of heartbeats.</summary>
[Collection(nameof(Broker))]
public sealed class FiringTests(Broker broker) : IAsyncDisposable
{
    private readonly KafkaRig _rig = new(broker);

    private KafkaOptions Options => _rig.Options;

    private string[] Firing => [.. broker.ReadTable(Options.FiringTopic).Keys.Order()];

    /// <summary>As in <c>a.fired 1</c>.</summary>
    private string[] Transitions =>
    [
        .. broker.Read(Options.AlertsTopic).Select(message => JsonElement.Parse(message.Value)).Select(
            json => $"{json.GetProperty("id")} {json.GetProperty("sequence").GetString()!.TrimStart('0')}"),
    ];

    public ValueTask DisposeAsync() => _rig.DisposeAsync();

    [Fact]
    public async Task The_firing_topic_follows_an_alerts_figures_and_its_end_and_repeats_nothing()
    {
        using var service = _rig.NewDelivery();
        Commit(TransitionKind.Fired, Surge("a"), Surge("b"));
        await service.DeliverPendingAsync(default);
        await _rig.DeliverAsync();
        var state = _rig.Store.Monitors.ReadState("daily")!;
        _rig.Store.Monitors.WriteState(state with { Firing = [Surge("a") with { Observed = 657 }, Surge("b")] });
        Commit(TransitionKind.Resolved, Surge("b"));

        var report = Assert.Single(await service.DeliverPendingAsync(default));

        var alert = Assert.Single(broker.ReadTable(Options.FiringTopic)).Value;
        var heartbeat = Assert.Single(broker.ReadTable(Options.HeartbeatsTopic)).Value;
        Assert.Null(report.Error);
        Assert.Equal(657, alert.GetProperty("data").GetProperty("observed").GetInt32());
        Assert.Equal(["a", "b", "b", "a"], broker.Read(Options.FiringTopic).Select(message => message.Key));
        Assert.Equal(1, heartbeat.GetProperty("data").GetProperty("firing").GetInt32());
        Assert.True(Schemas.Fits("firing", alert.GetRawText()));
        Assert.True(Schemas.Fits("heartbeat", heartbeat.GetRawText()));
    }

    [Fact]
    public async Task After_a_restore_what_the_store_lost_is_resolved_and_no_sequence_repeats()
    {
        await TellAsync(TransitionKind.Fired, Surge("a"));
        _rig.Backup();
        await TellAsync(TransitionKind.Fired, Surge("b"));
        _rig.Restore();

        await TellAsync(TransitionKind.Fired, Surge("c"));

        Assert.Equal(["a", "c"], Firing);
        Assert.Equal(["a.fired 1", "b.fired 2", "c.fired 3", "b.resolved 4"], Transitions);
        Assert.All(broker.Read(Options.AlertsTopic), message => Assert.True(Schemas.Fits("alert", message.Value)));
    }

    [Fact]
    public async Task A_store_that_is_built_again_ends_its_own_old_alerts_and_no_other_stores()
    {
        await using var other = new KafkaRig(broker, shared: Options);
        other.Store.Commit(TransitionKind.Fired, DateTimeOffset.UtcNow, Surge("theirs", monitor: "other"));
        await other.DeliverAsync();
        Commit(TransitionKind.Fired, Surge("gone", monitor: "weekly"));
        await TellAsync(TransitionKind.Fired, Surge("old"));
        _rig.EmptyStore();

        await TellAsync(TransitionKind.Fired, Surge("new"));

        Assert.Equal(["new", "theirs"], Firing);
        Assert.Equal(["gone.resolved 2", "old.resolved 3"], Transitions.Where(id => id.Contains("resolved")).Order());
        Assert.Equal(["daily", "other"], broker.ReadTable(Options.HeartbeatsTopic).Keys.Order());
    }

    [Fact]
    public async Task An_alert_that_only_the_alerts_topic_knows_gets_the_resolution_that_it_is_owed()
    {
        await TellAsync(TransitionKind.Fired, Surge("old"));
        await _rig.RecreateAsync(Options.FiringTopic);
        _rig.EmptyStore();

        await TellAsync(TransitionKind.Fired, Surge("new"));
        await _rig.DeliverAsync();

        Assert.Equal(["old.fired 1", "new.fired 2", "old.resolved 3"], Transitions);
    }

    [Fact]
    public async Task A_running_service_fills_deleted_topics_again_and_numbers_on()
    {
        broker.SkipOnMock("gives no topic ids");
        using var service = _rig.NewDelivery();
        Commit(TransitionKind.Fired, Surge("a"));
        await service.DeliverPendingAsync(default);
        await _rig.RecreateAsync(Options.FiringTopic, reconnect: false);
        await _rig.RecreateAsync(Options.AlertsTopic, reconnect: false);
        Commit(TransitionKind.Fired, Surge("b"));

        await Wait.UntilAsync(() => service.DeliverPendingAsync(default).Result is [{ Error: null }]);

        Assert.Equal(["a", "b"], Firing);
        Assert.Equal(["b.fired 2"], Transitions);
        using var admin = _rig.Admin();
        var configs =
            await admin.DescribeConfigsAsync([new() { Type = ResourceType.Topic, Name = Options.FiringTopic }]);
        Assert.Equal("compact", configs[0].Entries["cleanup.policy"].Value);
    }

    [Fact]
    public async Task A_damaged_state_leaves_its_alerts_as_they_are()
    {
        await TellAsync(TransitionKind.Fired, Surge("a"));
        File.WriteAllText(_rig.Store.Monitors.StatePath("daily"), "{");

        await _rig.DeliverAsync();

        Assert.Equal(["a"], Firing);
    }

    [Fact]
    public async Task A_user_who_may_only_write_to_the_alerts_topic_delivers_with_a_warning()
    {
        await using var mock = Broker.OwnMock();
        await using var rig = new KafkaRig(mock);
        mock.Mock!.SetError(rig.Options.FiringTopic, ErrorCode.TopicAuthorizationFailed);
        mock.Mock.SetError(rig.Options.HeartbeatsTopic, ErrorCode.TopicAuthorizationFailed);
        rig.Store.Commit(TransitionKind.Fired, DateTimeOffset.UtcNow, Surge("a"));

        var report = await rig.DeliverAsync();

        Assert.Equal((0, null), (report.Pending, report.FailingSince));
        Assert.Matches(@"firing cannot be used.*Alerts go on without.*heartbeats cannot be used", report.Error);
        Assert.Single(mock.Read(rig.Options.AlertsTopic));
    }

    [Fact]
    public async Task Alerts_that_wait_for_a_broker_show_as_pending()
    {
        await using var mock = Broker.OwnMock();
        await using var rig = new KafkaRig(mock);
        rig.Options.Timeout = TimeSpan.FromSeconds(1);
        mock.Mock!.Stop();
        rig.Store.Commit(TransitionKind.Fired, DateTimeOffset.UtcNow, Surge("a"), Surge("b"));

        var report = await rig.DeliverAsync();

        Assert.Equal(2, report.Pending);
        Assert.NotNull(report.FailingSince);
    }

    private void Commit(TransitionKind kind, params Alert[] alerts) =>
        _rig.Store.Commit(kind, DateTimeOffset.UtcNow, alerts);

    private async Task TellAsync(TransitionKind kind, params Alert[] alerts)
    {
        Commit(kind, alerts);
        Assert.Null((await _rig.DeliverAsync()).Error);
    }
}
