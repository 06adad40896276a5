using Bptf.Shared.Errors;
using Bptf.Shared.Labels;
using Bptf.Tests.Support;
using Bptf.Trainer.Stories.Backtests;

namespace Bptf.Tests.Trainer;

public sealed class BacktestTests : MonitorTest
{
    [Fact]
    public async Task Changing_later_data_changes_no_earlier_steps_alerts()
    {
        await new World(1).With(20, 22, 7, 9, 200).With(29, 31, 4, 6, 200).AddToAsync(Store, 0, 39);
        var before = await BacktestAsync(10);
        await Store.AddAsync(World.Feed, Enumerable.Range(30, 15).Select(day =>
            StoreFilling.Event(99_999, $"{World.Day(day):O}", "FRA", "DEU", "190", 100 * day)));

        var after = await BacktestAsync(10);

        Assert.Contains(before.Steps[19].Alerts, alert => Names(alert, 4, 6));
        Assert.Equal(Text(before.Steps.Take(20)), Text(after.Steps.Take(20)));
        Assert.NotEqual(Text(before.Steps[20].Alerts), Text(after.Steps[20].Alerts));
        Assert.Empty(Store.Monitors.Names());
    }

    [Fact]
    public async Task It_raises_the_alerts_that_nightly_refits_raise()
    {
        await new World(2).With(20, 22, 7, 9, 200).AddToAsync(Store, 0, 24);

        var report = await BacktestAsync(17);

        Assert.Contains(report.Steps, step => step.Alerts.Count > 0);
        foreach (var (index, step) in report.Steps.Index())
        {
            Assert.Equal(Text(step.Alerts), Text((await RefitAsync(17 + index)).Alerts));
        }
    }

    [Fact]
    public async Task A_crisis_is_found_in_its_onset_step_or_the_next()
    {
        await new World(3).With(20, 20, 7, 9, 200).AddToAsync(Store, 0, 24);
        Crisis On(int day, int counterpart) => new(World.Day(day), World.Country(9), [World.Country(counterpart)], "");

        var score = (await BacktestAsync(15, On(20, 7), On(19, 7), On(18, 7), On(20, 8), On(3, 7))).Score;

        Assert.Equal([0, 1, null, null], score.Crises.Select(crisis => crisis.Delay));
        Assert.Equal((2, 2, 0.5), (score.Found, score.Missed, score.MeanDelay));
    }

    [Fact]
    public async Task An_alert_is_wrong_if_it_tells_no_story_or_one_that_another_tells_already()
    {
        await new World(4).With(20, 21, 7, 9, 300).With(21, 21, 10, 11, 200).With(22, 22, 4, 6, 200).With(24, 24, 12, 13, 200)
            .AddToAsync(Store, 0, 24);
        Story Listed(int from, int to, params (int One, int Other)[] pairs) => new(
            World.Day(from), World.Day(to), IsCrisis: true,
            [.. pairs.Select(pair => (World.Country(pair.One), World.Country(pair.Other)))], $"from {from}");

        var report = await BacktestAsync(new BacktestRequest(15) { Stories = [Listed(20, 22, (9, 7), (10, 11)), Listed(18, 19, (4, 6))] });

        var score = report.Score.Stories!;
        Assert.Equal((4, 3, 1), (report.Score.NewAlerts, score.Alerts, score.Right));
        Assert.Equal(["repeats " + score.Crises[0].Alert, "tells no listed story"], score.Wrong.Select(alert => alert.Fault));
        Assert.Equal([true, false], score.Crises.Select(crisis => crisis.Found));
    }

    [Fact]
    public async Task A_feed_without_times_cannot_be_replayed_as_published()
    {
        await new World(5).AddToAsync(Store, 0, 8);

        var error = await Assert.ThrowsAsync<BptfException>(() => BacktestAsync(new BacktestRequest(7) { Every = TimeSpan.FromHours(1) }));

        Assert.StartsWith("No event of world says when it was published.", error.Message);
    }
}
