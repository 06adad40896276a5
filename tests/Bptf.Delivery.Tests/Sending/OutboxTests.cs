using System.Net;
using System.Threading.Channels;
using Bptf.Delivery;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Bptf.Tests.Delivery;

public sealed class OutboxTests : IDisposable
{
    private readonly DeliveryRig _rig = new();

    public OutboxTests() => _rig.Add("ops");

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task A_receiver_that_is_down_for_a_week_loses_nothing_and_blocks_no_other()
    {
        _rig.Add("other");
        _rig.Answer = p => new(p.Url.Host == "ops.invalid" ? HttpStatusCode.ServiceUnavailable : HttpStatusCode.OK);
        var start = _rig.Time.GetUtcNow();
        for (var night = 0; night < 7; night++)
        {
            _rig.Fire($"a{night}");
            await _rig.DeliverAsync();
            Assert.Equal(night + 1, _rig.IdsAt("other").Length);
            _rig.Time.Advance(TimeSpan.FromDays(1));
        }

        Assert.Equal(new("ops", 7, null, start, "It answered 503."), _rig.Store.Reports<DeliveryReport>()[0]);
        _rig.Answer = _ => new(HttpStatusCode.OK);
        await _rig.DeliverAsync();
        await _rig.DeliverAsync();

        Assert.Equal(_rig.IdsAt("other"), _rig.IdsAt("ops"));
        Assert.Equal(new("ops", 0, _rig.Time.GetUtcNow(), null, null), _rig.Store.Reports<DeliveryReport>()[0]);
    }

    [Fact]
    public async Task A_new_receiver_starts_a_day_back_and_the_file_at_the_beginning()
    {
        _rig.Options.File = "alerts.jsonl";
        _rig.Fire("old");
        _rig.Time.Advance(TimeSpan.FromHours(2));
        _rig.Fire("recent");
        _rig.Time.Advance(TimeSpan.FromHours(23));

        await _rig.DeliverAsync();

        Assert.Equal(["recent.fired"], _rig.IdsAt("ops"));
        Assert.Equal(2, File.ReadAllLines(_rig.Store.PathOf("alerts.jsonl")).Length);
    }

    [Fact]
    public async Task A_monitor_that_appears_during_an_outage_is_delivered_from_its_start()
    {
        await _rig.DeliverAsync();
        _rig.Fire("a");
        _rig.Time.Advance(TimeSpan.FromDays(3));

        await _rig.DeliverAsync();

        Assert.Equal(["a.fired"], _rig.IdsAt("ops"));
    }

    [Fact]
    public async Task Transitions_of_a_refit_that_was_cut_short_are_not_sent()
    {
        _rig.Fire("a");
        _rig.Store.Journal.Append(
            "daily", [new(2, TransitionKind.Fired, _rig.Time.GetUtcNow(), DeliveryRig.Surge("b"))]);

        await _rig.DeliverAsync();

        Assert.Equal(["a.fired"], _rig.IdsAt("ops"));
    }

    [Fact]
    public async Task A_receiver_that_another_process_delivers_to_is_left_alone()
    {
        _rig.Fire("a");
        using (_rig.Store.TryLock("delivery.ops"))
        {
            Assert.Empty(await _rig.DeliverAsync());
            Assert.Empty(_rig.Attempts);
        }

        Assert.Equal(0, Assert.Single(await _rig.DeliverAsync()).Pending);
    }

    [Fact]
    public async Task A_refused_message_stays_in_view_lets_later_ones_pass_and_arrives_once_it_is_accepted()
    {
        _rig.Answer = p => new(p.Id == "b.fired" ? HttpStatusCode.UnprocessableContent : HttpStatusCode.OK);
        _rig.Fire("a", "b", "c");

        await _rig.DeliverAsync();
        var refused = Assert.Single(await _rig.DeliverAsync());
        _rig.Answer = _ => new(HttpStatusCode.OK);
        var accepted = Assert.Single(await _rig.DeliverAsync());

        Assert.Equal(1, refused.Pending);
        Assert.Contains("422", refused.Error);
        Assert.Equal(["a.fired", "c.fired", "b.fired"], _rig.IdsAt("ops"));
        Assert.Equal((0, null), (accepted.Pending, accepted.Error));
    }

    [Fact]
    public async Task A_damaged_page_is_reported_and_passed_and_what_still_fires_is_sent()
    {
        await _rig.DeliverAsync();
        var alerts = Enumerable.Range(0, 50).Select(i => DeliveryRig.Surge($"a{i}")).ToArray();
        _rig.Commit(TransitionKind.Fired, alerts);
        _rig.Commit(TransitionKind.Resolved, alerts[1..]);
        _rig.Commit(TransitionKind.Escalated, alerts[0]);
        _rig.Commit(TransitionKind.Resolved, DeliveryRig.Surge("later"));
        File.WriteAllText(_rig.Store.PathOf("monitors", "daily", "journal", "000000.json.gz"), "rot");

        await _rig.DeliverAsync();
        var report = Assert.Single(await _rig.DeliverAsync());

        Assert.Equal(["a0.fired", "later.resolved"], _rig.IdsAt("ops"));
        Assert.Contains("transitions 1 to 100", report.Error);
        Assert.Equal((0, null), (report.Pending, report.FailingSince));
    }

    [Fact]
    public async Task A_damaged_last_page_does_not_hide_what_is_added_to_it_later()
    {
        await _rig.DeliverAsync();
        _rig.Fire("a");
        File.WriteAllText(_rig.Store.PathOf("monitors", "daily", "journal", "000000.json.gz"), "rot");
        await _rig.DeliverAsync();
        _rig.Fire("b");

        await _rig.DeliverAsync();

        Assert.Equal(["a.fired", "b.fired"], _rig.IdsAt("ops"));
    }

    [Fact]
    public async Task A_damaged_cursor_is_rebuilt_without_losing_an_old_backlog()
    {
        _rig.Answer = _ => new(HttpStatusCode.BadGateway);
        _rig.Fire("a");
        await _rig.DeliverAsync();
        _rig.Time.Advance(TimeSpan.FromDays(5));
        File.WriteAllText(_rig.Store.PathOf("delivery", "ops", "cursor.json"), "{");
        _rig.Answer = _ => new(HttpStatusCode.OK);

        var report = Assert.Single(await _rig.DeliverAsync());

        Assert.Equal(["a.fired"], _rig.IdsAt("ops"));
        Assert.Contains("cursor was damaged", report.Error);
    }

    [Fact]
    public async Task A_damaged_monitor_holds_up_no_other()
    {
        _rig.Fire("a");
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("b", monitor: "weekly"));
        File.WriteAllText(_rig.Store.Monitors.StatePath("daily"), "{");

        Assert.Contains("daily", Assert.Single(await _rig.DeliverAsync()).Error);
        Assert.Equal(["b.fired"], _rig.IdsAt("ops"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task A_monitor_that_starts_afresh_has_all_its_new_transitions_sent(int count)
    {
        _rig.Fire("a", "b");
        await _rig.DeliverAsync();
        Directory.Delete(_rig.Store.PathOf("monitors", "daily"), recursive: true);
        _rig.Time.Advance(TimeSpan.FromHours(1));
        _rig.Fire(Enumerable.Range(0, count).Select(i => $"new{i}"));

        await _rig.DeliverAsync();

        Assert.Equal(Enumerable.Range(0, count).Select(i => $"new{i}.fired"), _rig.IdsAt("ops")[2..]);
    }

    [Fact]
    public async Task A_receiver_gets_only_the_severities_and_monitors_it_asks_for()
    {
        _rig.Options.Receivers["ops"].MinSeverity = Severity.Critical;
        _rig.Options.Receivers["ops"].Monitors.Add("daily");
        _rig.Fire("a", "b");
        _rig.Commit(TransitionKind.Escalated, DeliveryRig.Surge("a", Severity.Critical));
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("c", Severity.Critical, "weekly"));

        Assert.Equal(0, Assert.Single(await _rig.DeliverAsync()).Pending);
        Assert.Equal(["a.escalated"], _rig.IdsAt("ops"));
    }

    [Fact]
    public async Task The_service_delivers_while_another_receiver_hangs_and_forgets_a_removed_one()
    {
        _rig.Options.Receivers.Clear();
        _rig.Store.Report("removed", new DeliveryReport("removed", 3, null, _rig.Time.GetUtcNow(), "It is gone."));
        var (hanging, working) = (new Inbox("hanging", hangs: true), new Inbox("working", hangs: false));
        await using var services = new ServiceCollection().AddLogging().AddSingleton(_rig.Store)
            .AddSingleton<TimeProvider>(_rig.Time).AddSingleton<IAlertReceiver>(hanging).AddSingleton<IAlertReceiver>(
                working)
            .AddDelivery(_rig.Options).BuildServiceProvider();
        var service = services.GetRequiredService<IHostedService>();
        _rig.Fire("a");

        await service.StartAsync(default);
        Assert.Equal(["a.fired", "a.fired"], [await hanging.NextAsync(), await working.NextAsync()]);
        _rig.Fire("b");
        services.GetRequiredService<AlertDelivery>().Wake();
        Assert.Equal("b.fired", await working.NextAsync());
        await service.StopAsync(default);

        Assert.DoesNotContain(_rig.Store.Reports<DeliveryReport>(), report => report.Receiver == "removed");
    }

    private sealed class Inbox(string name, bool hangs) : IAlertReceiver
    {
        private readonly Channel<string> _ids = Channel.CreateUnbounded<string>();

        public string Name => name;

        public Task<string> NextAsync() => _ids.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));

        public Task SendAsync(AlertTransition transition, Uri? page, CancellationToken cancellation)
        {
            _ids.Writer.TryWrite(transition.MessageId);
            return Task.Delay(hangs ? Timeout.Infinite : 0, cancellation);
        }
    }
}
