using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;
using Bptf.Tests.Support;
using Microsoft.Extensions.Logging;

namespace Bptf.Tests.Trainer;

public sealed class RefitTests : MonitorTest
{
    [Fact]
    public async Task A_monitor_with_too_little_history_says_so_and_waits()
    {
        await new World(1).AddToAsync(Store, 0, 4);

        var report = await RefitAsync();

        Assert.Equal("Waiting for history: 7 days with events are needed, and the window has 5.", report.Waiting);
        Assert.Equal((report.Waiting, null), (State.Waiting, State.LastRefit));
    }

    [Fact]
    public async Task Days_that_no_export_covers_are_missing_even_where_stray_events_fall_on_them()
    {
        await new World(1) { Volume = day => day is 10 or 11 ? 0 : 1 }.AddToAsync(Store, 0, 19);
        var stray = StoreFilling.Event(1, World.Day(10).Iso(), "FRA", "DEU", "190");
        await new Bptf.Aggregator.ShardWriter(Store).StoreAsync([new(World.Feed, new[] { stray })], default);

        var report = await RefitAsync();

        Assert.Equal(18, report.Steps);
        Assert.Equal(
            [World.Day(10), World.Day(11)],
            report.Components[0].Profile.Where(step => step.Weight is null).Select(step => step.Step));
    }

    [Fact]
    public async Task A_warm_start_takes_in_new_steps_new_actors_and_late_events_and_keeps_ids()
    {
        var world = new World(2).With(20, 24, 7, 9, 300).With(46, 46, 40, 41, 300);
        await world.AddToAsync(Store, 0, 44);
        var first = await RefitAsync();
        await world.AddToAsync(Store, 45, 46);
        await Store.AddAsync(World.Feed, StoreFilling.Event(99_999, World.Day(30).Iso(), "ABW", "AFG", "04", 500));

        var second = await RefitAsync();

        Assert.Equal((false, true, 40), (first.Warm, second.Warm, second.Steps));
        Assert.Equal(World.Day(7), second.Components[0].Profile[0].Step);
        Assert.Equal(Led(first.Components, "ARE").Id, Led(second.Components, "ARE").Id);
        Assert.Contains(second.Alerts, alert => Names(alert, 40, 41));
        Assert.Contains(World.Country(40), Store.Monitors.ReadModel(State)!.Actors);
        Assert.Equal(Led(first.Components, "ARE").Id, Led((await RefitAsync(cold: true)).Components, "ARE").Id);

        static ComponentSummary Led(IEnumerable<ComponentSummary> components, string sender) =>
            components.MaxBy(
                one => one.Events * one.Gini * one.Senders.Where(s => s.Code == sender).Sum(s => s.Weight))!;
    }

    [Fact]
    public async Task Another_window_stays_warm_and_another_number_of_components_starts_cold()
    {
        await new World(3).AddToAsync(Store, 0, 29);
        await RefitAsync();

        Options.Window = 20;
        Assert.True((await RefitAsync()).Warm);
        Options.Components = 5;
        Assert.False((await RefitAsync()).Warm);
        Assert.Equal(5, Store.Monitors.ReadModel(State)!.ComponentIds.Count);
    }

    [Fact]
    public async Task Steps_missed_during_a_downtime_longer_than_the_window_are_all_examined()
    {
        await new World(4).With(30, 31, 7, 9, 200).With(70, 70, 10, 11, 200).AddToAsync(Store, 0, 99);
        await RefitAsync(20);

        await RefitAsync();

        var fired = Journal.FindAll(t => t.Kind == TransitionKind.Fired).ConvertAll(t => t.Alert);
        Assert.Contains(fired, alert => alert.Step == World.Day(30) && Names(alert, 7, 9) && alert.Evidence.Count > 0);
        Assert.Contains(fired, alert => alert.Step == World.Day(70) && Names(alert, 10, 11));
        Assert.DoesNotContain(State.Firing, alert => Names(alert, 7, 9) || Names(alert, 10, 11));
        Assert.Equal(Options.KeepModels, Store.Monitors.Models("watch").Count);
    }

    [Fact]
    public async Task Looking_back_shows_the_alerts_of_that_day_and_changes_nothing()
    {
        await new World(5).With(20, 20, 7, 9, 200).AddToAsync(Store, 0, 29);
        await RefitAsync();
        var before = File.ReadAllBytes(Store.Monitors.StatePath("watch"));

        var report = await RefitAsync(20);

        Assert.False(report.Stored);
        Assert.Contains(report.Alerts, alert => Names(alert, 7, 9));
        Assert.Equal(before, File.ReadAllBytes(Store.Monitors.StatePath("watch")));
    }

    [Fact]
    public async Task An_event_dated_far_in_the_future_does_not_move_the_monitor()
    {
        await new World(5).AddToAsync(Store, 0, 19);
        await Store.AddAsync(World.Feed, StoreFilling.Event(1, "2124-01-15", "FRA", "DEU", "04"));

        Assert.Equal(World.Day(19), (await RefitAsync()).Until);
    }

    [Theory]
    [InlineData("model")]
    [InlineData("state")]
    public async Task A_damaged_file_leads_to_a_cold_fit_and_a_warning_and_repeats_no_alert(string damaged)
    {
        await new World(6).With(29, 29, 7, 9, 200).AddToAsync(Store, 0, 29);
        var alert = Assert.Single(Warnings((await RefitAsync()).Alerts));
        var path = damaged == "model"
            ? Store.Monitors.ModelPath("watch", State.LastRefit!.Model)
            : Store.Monitors.StatePath("watch");
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..200]);

        var report = await RefitAsync();

        Assert.False(report.Warm);
        Assert.Contains(
            Log.Collector.GetSnapshot(), line => line.Level == LogLevel.Warning && line.Message.Contains(path));
        Assert.Equal(alert.Id, Assert.Single(Warnings(report.Alerts)).Id);
        Assert.Single(Journal, transition => transition.Alert.Id == alert.Id);
    }

    [Fact]
    public async Task A_refit_never_overlaps_another()
    {
        await new World(1).AddToAsync(Store, 0, 9);
        using var held = Store.TryLock("monitor.watch");
        Store.LeasePatience = TimeSpan.Zero;

        var error = await Assert.ThrowsAsync<BptfException>(() => RefitAsync());

        Assert.StartsWith("Another process is refitting watch.", error.Message);
    }
}
