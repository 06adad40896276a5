using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage.Mutes;
using Bptf.Trainer.Stories.Backtests;

namespace Bptf.Tests.Trainer;

/// <summary>What a monitor finds, and says that it can find, whatever its feed's size and kind.</summary>
public sealed class VolumeTests : MonitorTest
{
    private static readonly int[] Force = [19, 15, 13];

    [Theory]
    [InlineData(0.5, false)]
    [InlineData(2, true)]
    public async Task A_new_dispute_fires_from_about_the_size_that_the_monitor_states(double times, bool fires)
    {
        await new News(1).AddToAsync(Store, 0, 12);
        var limit = (await RefitAsync()).Limit!;

        await new News(1).With(13, "PER-BOL", (int)(times * limit.Reports), "peruvian and bolivian troops clash", Force).AddToAsync(Store, 13, 13);

        Assert.Equal(fires, Warnings((await RefitAsync()).Alerts).Count == 1);
        Assert.Equal("reports", State.LastRefit!.Limit!.Unit);
    }

    [Fact]
    public async Task A_feed_that_is_too_thin_for_days_says_so_and_weeks_are_the_remedy()
    {
        await new World(2, eventsPerDay: 80).AddToAsync(Store, 0, 83);

        var daily = (await RefitAsync()).Limit!;
        Options.Step = StepSize.Week;
        var weekly = (await RefitAsync()).Limit!;

        Assert.Equal((true, false), (daily.TooThin, weekly.TooThin));
        Assert.EndsWith("Use a step of a week, or more data.", daily.Describe(StepSize.Day));
    }

    [Fact]
    public async Task One_lasting_step_up_is_one_episode()
    {
        await new World(3, actors: 6, eventsPerDay: 300).With(25, 45, 4, 5, 60).AddToAsync(Store, 0, 45);

        var report = await BacktestAsync(20);

        Assert.Single(report.Fired, one => one.Alert.Kind == AlertKind.Surge && Names(one.Alert, 4, 5));
        Assert.Contains(report.Steps[^5].Alerts, alert => Names(alert, 4, 5));
    }

    [Fact]
    public async Task A_muted_alert_leaves_its_place_in_the_allowance_to_another()
    {
        await new World(4).With(29, 29, 7, 9, 45, 11).With(29, 29, 10, 11, 35, 11).AddToAsync(Store, 0, 29);
        Options.Sensitivity = 1;
        var mute = new Mute { Actors = [World.Country(7)], Created = Clock.GetUtcNow(), Until = World.Day(2000), Reason = "known" };
        var unmuted = Warnings((await BacktestAsync(29)).Steps[0].Alerts);

        await new MuteFile(Store).AddAsync(mute, default);
        var alerts = Warnings((await RefitAsync()).Alerts);

        Assert.Single(unmuted);
        Assert.Equal(2, alerts.Count);
    }

    [Fact]
    public async Task A_daily_file_counts_its_sources_for_nothing_and_is_replayed_eleven_hours_after_its_day()
    {
        var news = new News(5) { Publish = one => one with { Sources = 20, Published = one.Date.AddDays(1).ToDateTime(TimeOnly.MinValue) } };
        await news.With(9, "PER-BOL", 14, "peruvian and bolivian troops clash", Force).AddToAsync(Store, 0, 10);

        var fired = Assert.Single((await BacktestAsync(new BacktestRequest(8) { Every = TimeSpan.FromHours(1) })).Fired);

        Assert.Equal((World.Day(10).UtcStart().AddHours(11), 14), (fired.Time, fired.Alert.Grounds!.Reports));
    }

    [Fact]
    public async Task A_leader_that_no_list_has_comes_to_name_a_country()
    {
        var news = new News(7).With(9, "PER-BOL", 12, "quispe warns bolivia over the lake", [13, 11]);
        foreach (var other in new[] { "USA", "CHN", "FRA" })
        {
            news.With(9, $"PER-{other}", 4, $"quispe receives {other} guests", [4]);
        }

        await news.AddToAsync(Store, 0, 9);

        var alert = Assert.Single(Warnings((await RefitAsync()).Alerts));

        Assert.Equal(12, alert.Grounds!.Reports);
        Assert.Contains(Actor.Parse("PER"), alert.Pairs[0]);
    }
}
