using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;

namespace Bptf.Tests.Trainer;

public sealed class AlertTests : MonitorTest
{
    [Fact]
    public async Task An_alert_names_its_actors_and_actions_and_shows_its_evidence()
    {
        await new World(1).With(28, 29, 7, 9, 150, 19, 19, 13).AddToAsync(Store, 0, 29);

        var alert = Assert.Single(Warnings((await RefitAsync()).Alerts));

        Assert.Equal([World.Country(7), World.Country(9)], alert.Pairs[0]);
        Assert.Equal((World.Day(28), World.Day(29)), (alert.Since, alert.Step));
        Assert.Matches(
            @"^Reports of violence and threats involving the United Arab Emirates and Armenia surged " +
            @"since 29 January 2024: \d+ conflict events on 30 January 2024 against [\d.]+ expected\.$",
            alert.Title);
        Assert.Equal("United Arab Emirates Armenia 29 January 2024", alert.SearchPhrase);
        Assert.Equal(new(alert.Step, alert.Observed, alert.Expected), alert.Series[^1]);
        Assert.True(alert.Observed > 3 * alert.Expected);
        Assert.Contains(alert.Component!.Senders.Take(2), sender => sender.Code == "ARE");
        Assert.Contains("https://example.org/29/ARE-ARM/19", alert.Evidence);
        Assert.All(alert.Evidence, url => Assert.Matches("/29/(ARE-ARM|ARM-ARE)/", url));
    }

    [Fact]
    public async Task An_episode_fires_escalates_and_resolves_once_under_one_id()
    {
        await new World(2).With(25, 25, 6, 8, 28, 11, 13).With(26, 27, 6, 8, 400).AddToAsync(Store, 0, 31);

        for (var day = 24; day <= 31; day++)
        {
            await RefitAsync(day);
            await RefitAsync(day, cold: day == 26);
        }

        var episode = Journal.FindAll(t => t.Alert.Kind == AlertKind.Surge && Names(t.Alert, 6, 8));
        Assert.Equal(
            [(TransitionKind.Fired, World.Day(25)), (TransitionKind.Escalated, World.Day(26)), (TransitionKind.Resolved, World.Day(28))],
            episode.Select(t => (t.Kind, t.Alert.Step)));
        Assert.Single(episode.DistinctBy(t => t.Alert.Id));
        Assert.Equal(Severity.Critical, episode[^1].Alert.Severity);
    }

    [Fact]
    public async Task Pairs_of_one_story_share_an_alert_and_another_story_gets_its_own()
    {
        await new World(3).With(29, 29, 5, 8, 200).With(29, 29, 5, 9, 150).With(29, 29, 5, 10, 120)
            .With(29, 29, 11, 12, 200).AddToAsync(Store, 0, 29);

        var alerts = (await RefitAsync()).Alerts;

        Assert.Equal(2, Warnings(alerts).Count);
        Assert.Contains(
            alerts, alert => Names(alert, 5, 8) && Names(alert, 5, 9) && Names(alert, 5, 10) && !Names(alert, 11, 12));
        Assert.Equal(alerts.Select(alert => alert.Gini).OrderDescending(), alerts.Select(alert => alert.Gini));
    }

    [Fact]
    public async Task A_burst_of_cooperation_is_information_and_no_warning()
    {
        await new World(4).With(29, 29, 7, 9, 400, 4, 5, 7).AddToAsync(Store, 0, 29);

        var alert = Assert.Single((await RefitAsync()).Alerts);

        Assert.Equal((AlertKind.Pattern, Severity.Info), (alert.Kind, alert.Severity));
        Assert.True(Names(alert, 7, 9));
        Assert.Equal(World.Day(29), alert.Component!.Peak);
    }

    [Fact]
    public async Task Only_the_watched_actors_and_the_chosen_actions_count()
    {
        await new World(5).With(29, 29, 7, 9, 200, 7).With(29, 29, 10, 11, 200, 7).With(29, 29, 7, 12, 200, 19)
            .AddToAsync(Store, 0, 29);
        (Options.Watch, Options.Actions) = (["are"], [7]);

        var alert = Assert.Single(Warnings((await RefitAsync()).Alerts));

        Assert.True(Names(alert, 7, 9) && !Names(alert, 7, 12));
        Assert.Contains("Reports of aid", alert.Title);
    }

    [Fact]
    public async Task A_part_week_can_fire_an_alert_but_not_resolve_one()
    {
        var world = new World(6).With(70, 72, 7, 9, 200);
        (Options.Step, Options.Window) = (StepSize.Week, 20);
        await world.AddToAsync(Store, 0, 69);
        var firing = new List<bool>();

        for (var day = 70; day <= 83; day++)
        {
            await world.AddToAsync(Store, day, day);
            firing.Add(Warnings((await RefitAsync()).Alerts).Exists(alert => Names(alert, 7, 9)));
        }

        Assert.Equal([.. Enumerable.Repeat(true, 13), false], firing);
        Assert.Single(
            Journal, t => t is { Kind: TransitionKind.Fired, Alert.Kind: AlertKind.Surge } && Names(t.Alert, 7, 9));
    }

    [Theory]
    [InlineData(11, 10, 3000)]
    [InlineData(12, 14, 900)]
    [InlineData(13, 30, 300)]
    public async Task Noise_with_weekends_drift_a_doubling_and_a_gap_gives_under_one_warning_in_five_steps(
        int seed, int actors, int eventsPerDay)
    {
        var world = new World(seed, actors, eventsPerDay)
        {
            Volume = day => day is >= 40 and < 47 ? 0 : day == 47 ? 0.1 : (1 + (day / 150.0)) * (day >= 65 ? 2 : 1),
        };
        await world.AddToAsync(Store, 0, 99);

        var report = await BacktestAsync(warmup: 10);

        Assert.Equal(83, report.Steps.Count);
        Assert.InRange(report.Score.AlertsPerStep, 0, 0.2);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    public async Task Sensitivity_is_a_ceiling_in_a_world_full_of_crises(double sensitivity)
    {
        var (world, random) = (new World(7, actors: 20), new Random(7));
        for (var crisis = 0; crisis < 240; crisis++)
        {
            var (day, one) = (crisis / 3, random.Next(19));
            world.With(day, day + 1, one, random.Next(one + 1, 20), 40 + random.Next(60));
        }

        await world.AddToAsync(Store, 0, 79);
        Options.Sensitivity = sensitivity;

        Assert.InRange((await BacktestAsync(warmup: 15)).Score.AlertsPerStep, sensitivity / 2, sensitivity);
    }
}
