using System.Net;
using System.Text.Json;
using Bptf.Delivery;
using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Scheduling;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Tests.Trainer;

public sealed class ScheduleTests : MonitorTest
{
    private RefitSchedule _schedule;

    public ScheduleTests()
    {
        (Options.Schedule, Options.TimeZone) = ("0 0 2 * * ?", "America/New_York");
        Clock = new(World.Day(20).UtcStart());
        _schedule = Restart();
    }

    [Fact]
    public async Task A_monitor_fits_once_it_can_and_then_at_its_local_hour_if_the_data_changed()
    {
        var world = new World(1);
        await world.AddToAsync(Store, 0, 19);
        await TickAsync(day: 20, hour: 0);
        Assert.Equal(1, Refits());

        await TickAsync(day: 20, hour: 7);
        Assert.Equal(1, Refits());

        await world.AddToAsync(Store, 20, 20);
        await TickAsync(day: 21, hour: 6);
        Assert.Equal(
            (1, World.Day(21).UtcStart().AddHours(7)), (Refits(), Store.Reports<ScheduleReport>()[0].NextRefit));
        await TickAsync(day: 21, hour: 7);
        Assert.Equal(2, Refits());
    }

    [Fact]
    public async Task After_downtime_one_refit_catches_up_and_examines_each_missed_step()
    {
        var world = new World(2).With(22, 22, 7, 9, 200);
        await world.AddToAsync(Store, 0, 19);
        await TickAsync(day: 20, hour: 8);
        await world.AddToAsync(Store, 20, 25);

        _schedule = Restart();
        await TickAsync(day: 26, hour: 3);

        Assert.Equal(2, Refits());
        Assert.Equal(
            [(TransitionKind.Fired, World.Day(22)), (TransitionKind.Resolved, World.Day(23))],
            Journal.Where(t => t.Alert.Kind == AlertKind.Surge && Names(t.Alert, 7, 9)).Select(
                t => (t.Kind, t.Alert.Step)));
    }

    [Fact]
    public async Task A_stale_feed_raises_one_notice_that_resolves_when_data_returns()
    {
        var world = new World(3);
        await world.AddToAsync(Store, 0, 19);
        await TickAsync(day: 22, hour: 23);
        Assert.DoesNotContain(State.Firing, alert => alert.Kind == AlertKind.StaleFeed);

        await TickAsync(day: 23, hour: 1);
        _schedule = Restart();
        await TickAsync(day: 25, hour: 8);
        await world.AddToAsync(Store, 25, 25);
        await TickAsync(day: 26, hour: 1);

        var notices = Journal.FindAll(transition => transition.Alert.Kind == AlertKind.StaleFeed);
        Assert.Equal(["watch-20240120-stale.fired", "watch-20240120-stale.resolved"], notices.Select(t => t.MessageId));
        Assert.StartsWith("The world feed has brought no data since 20 January 2024", notices[0].Alert.Title);
    }

    [Fact]
    public async Task Without_settings_each_feed_has_a_daily_and_a_weekly_monitor_side_by_side()
    {
        await new World(4).AddToAsync(Store, 0, 19);
        _schedule =
            new(Store, new(Store, new Dictionary<string, MonitorOptions>()), Clock, NullLogger<RefitSchedule>.Instance);

        await TickAsync(day: 20, hour: 1);

        Assert.Equal(
            [("world-daily", 90, false), ("world-weekly", 104, true)],
            Store.Monitors.ReadStates().Select(
                state => (state.Monitor.Name, state.Monitor.Window, state.Waiting is not null)));
    }

    [Fact]
    public async Task A_month_of_nights_with_restarts_and_a_failing_receiver_delivers_each_transition_under_one_id()
    {
        var world = new World(5).With(23, 23, 6, 8, 30, 11).With(24, 25, 6, 8, 400).With(31, 34, 7, 9, 200).With(
            40, 40, 10, 11, 200);
        using var receiver = new FlakyReceiver();
        var options = new DeliveryOptions
        {
            RetryDelay = TimeSpan.Zero,
            Receivers = { ["ops"] = new() { Url = new("http://127.0.0.1:1/hook") } },
        };
        await world.AddToAsync(Store, 0, 18);

        for (var night = 20; night <= 50; night++)
        {
            await world.AddToAsync(Store, night - 1, night - 1);
            _schedule = night % 3 == 0 ? Restart() : _schedule;
            receiver.IsDown = night is >= 24 and <= 35;
            if (night is not (33 or 34 or 41))
            {
                await TickAsync(night, hour: 7);
                using var delivery =
                    new AlertDelivery(Store, options, Clock, NullLoggerFactory.Instance, null, receiver);
                await delivery.DeliverPendingAsync(default);
            }
        }

        var journal = Journal;
        Assert.Equal(3, journal.Count(t => t is { Kind: TransitionKind.Resolved, Alert.Severity: Severity.Critical }));
        Assert.Contains(journal, transition => transition.Kind == TransitionKind.Escalated);
        Assert.Equal(journal.Count, journal.DistinctBy(t => (t.Alert.Id, t.Kind)).Count());
        Assert.Equal(journal.Select(t => t.MessageId), receiver.Ids.Distinct());
        Assert.True(
            receiver.Ids.Count > journal.Count, "Some messages must have come twice for the test to mean anything.");
    }

    private RefitSchedule Restart() => new(
        Store, new(Store, new Dictionary<string, MonitorOptions> { ["watch"] = Options }),
        Clock, NullLogger<RefitSchedule>.Instance);

    private int Refits() => int.Parse(State.LastRefit!.Model[..8], provider: null);

    private async Task TickAsync(int day, int hour)
    {
        Clock.SetUtcNow(World.Day(day).UtcStart().AddHours(hour));
        for (var tick = 0; tick < 3; tick++)
        {
            await _schedule.TickAsync(default);
            Clock.Advance(TrainerTiming.Tick);
        }
    }

    /// <summary>Is down at times, and otherwise takes every third message but fails to say so.</summary>
    private sealed class FlakyReceiver : HttpMessageHandler
    {
        public bool IsDown { get; set; }

        public List<string> Ids { get; } = [];

        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            if (IsDown)
            {
                throw new HttpRequestException("Connection refused");
            }

            using var message = JsonDocument.Parse(await request.Content!.ReadAsStringAsync(cancellationToken));
            Ids.Add(message.RootElement.GetProperty("id").GetString()!);
            return new(Ids.Count % 3 == 0 ? HttpStatusCode.BadGateway : HttpStatusCode.OK);
        }
    }
}
