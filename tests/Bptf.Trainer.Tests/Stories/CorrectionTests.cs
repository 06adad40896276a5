using Bptf.Aggregator;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;
using Bptf.Tests.Support;
using Bptf.Trainer.Fitting.Refits;

namespace Bptf.Tests.Trainer;

/// <summary>What becomes of a monitor and its alerts when its data or its settings were wrong.</summary>
public sealed class CorrectionTests : MonitorTest
{
    [Fact]
    public async Task An_alert_whose_day_is_forgotten_resolves_and_the_right_data_can_fire_it_under_a_new_id()
    {
        await AddAsync([.. Quiet(0, 11), .. Clash(11)]);
        var wrong = Assert.Single((await RefitAsync()).Alerts);

        await ForgetAsync(11, 11);
        var report = await RefitAsync();

        Assert.Equal((true, 0), (report.Stored, report.Alerts.Count));
        Assert.Equal("The events behind it were removed.", Journal[^1].Alert.Reason);
        await AddAsync([.. Quiet(11, 11), .. Clash(11)]);
        Assert.Equal(wrong.Id + "-2", Assert.Single((await RefitAsync()).Alerts).Id);
    }

    [Theory]
    [InlineData(0, "were corrected or removed")]
    [InlineData(35, null)]
    public async Task An_alert_whose_counts_are_corrected_is_examined_again(int each, string? reason)
    {
        await AddAsync([.. Quiet(0, 11), .. Clash(11)]);
        await RefitAsync();

        await AddAsync(Clash(11, each).Select(one => one with { Revision = 1 }));
        var report = await RefitAsync();

        Assert.Equal(reason is null ? [(6L * each) + 2] : [], report.Alerts.Select(alert => alert.Observed));
        Assert.Equal(reason is null ? 0 : 1, report.Resolved.Count(alert => alert.Reason!.Contains(reason!)));
    }

    [Theory]
    [InlineData("watch", "no longer on the monitor's watch list")]
    [InlineData("step", "another feed or step")]
    [InlineData("actions", "counts other actions")]
    [InlineData("removed", "no longer in the settings")]
    [InlineData("too little left", "were removed")]
    [InlineData("nothing left", "were removed")]
    public async Task An_alert_that_its_monitor_would_no_longer_raise_resolves_and_says_why(string change, string reason)
    {
        await AddAsync([.. Quiet(0, 11), .. Clash(11)]);
        var alert = Assert.Single((await RefitAsync()).Alerts);
        Options.Watch = change == "watch" ? ["FRA"] : [];
        Options.Step = change == "step" ? StepSize.Week : StepSize.Day;
        Options.Actions = change == "actions" ? [4] : [];
        if (change.EndsWith("left", StringComparison.Ordinal))
        {
            await ForgetAsync(change == "nothing left" ? 0 : 3, 11);
        }

        new Retirement(Store, Clock, Log).Run(_ => change != "removed");
        if (change != "removed" && Store.Feeds().Count > 0)
        {
            await RefitAsync();
        }

        var last = Journal.FindLast(transition => transition.Alert.Id == alert.Id)!;
        Assert.Empty(Warnings(State.Firing));
        Assert.Equal((TransitionKind.Resolved, StepSize.Day), (last.Kind, last.Alert.StepSize));
        Assert.Contains(reason, last.Alert.Title);
    }

    [Theory]
    [InlineData(36)]
    [InlineData(9000)]
    public async Task A_stray_date_in_the_store_hides_no_alert(int strayDay)
    {
        await AddAsync([.. Quiet(0, 10), Cell(strayDay, "FRA", "DEU", "04", 1)]);
        await new ShardWriter(Store).RecordAsync([new(World.Feed, "table", [Period.OfDays(World.Start, World.Day(strayDay))])], default);
        await RefitAsync();

        await AddAsync([.. Quiet(11, 12), .. Clash(11), .. Clash(12)]);
        var report = await RefitAsync();

        Assert.Equal((World.Day(12), World.Day(11)), (report.Until, Assert.Single(Journal, t => t.Kind == TransitionKind.Fired).Alert.Step));
        Assert.Equal(strayDay == 36, Log.Collector.GetSnapshot().Any(line => line.Message.Contains("stray row or so on 2024-02-06")));
    }

    [Theory]
    [InlineData(new[] { 13 }, 12)]
    [InlineData(new[] { 400, 401 }, 1000)]
    public async Task Strays_on_the_next_day_or_side_by_side_are_left_out_too(int[] strays, int today)
    {
        Clock = new(World.Day(today).UtcStart());
        await AddAsync([.. Quiet(0, 11), .. Clash(11), .. strays.Select(day => Cell(day, "FRA", "DEU", "04", 1))]);

        var report = await RefitAsync();

        Assert.Equal((World.Day(11), 1), (report.Until, report.Alerts.Count));
    }

    [Fact]
    public async Task Coverage_up_to_a_stray_date_does_not_make_a_part_week_whole()
    {
        Options.Step = StepSize.Week;
        await AddAsync([.. Quiet(0, 64), .. Clash(60, 100), Cell(9000, "FRA", "DEU", "04", 1)]);
        await new ShardWriter(Store).RecordAsync([new(World.Feed, "table", [Period.OfDays(World.Start, World.Day(9000))])], default);

        Assert.Single(Warnings((await RefitAsync()).Alerts));
        Assert.True(State.StepWasOpen);
    }

    [Fact]
    public async Task A_step_that_is_examined_again_still_lists_the_alerts_that_ended_in_it()
    {
        await AddAsync([.. Quiet(0, 12), .. Clash(11)]);
        await RefitAsync(11);
        await RefitAsync();

        await RefitAsync();

        Assert.Equal(AlertStatus.Resolved, Assert.Single(Store.Steps.ReadMonth("watch", World.Start)[^1].Alerts).Status);
    }

    [Fact]
    public async Task Weekly_totals_are_not_taken_for_days()
    {
        await AddAsync(Enumerable.Range(0, 10).SelectMany(week => Quiet(7 * week, 7 * week)).Concat(Clash(63)));

        var daily = await RefitAsync();

        Assert.EndsWith("Use --step week --week-start monday.", daily.Waiting);
    }

    [Theory]
    [InlineData(10, "still 30 times what it was before")]
    [InlineData(0, "no longer stand out")]
    public async Task An_alert_that_ends_at_a_high_level_says_so(int each, string last)
    {
        var others = Enumerable.Range(0, 60).Select(day => Cell(day, "ITA", "ESP", "04", 500));
        await AddAsync([.. Quiet(0, 59), .. others, .. Clash(20, 10), .. Enumerable.Range(21, 39).SelectMany(day => Clash(day, each))]);
        await RefitAsync(20);

        await RefitAsync();

        Assert.Contains(last, Assert.Single(Journal, t => t is { Kind: TransitionKind.Resolved, Alert.Kind: AlertKind.Surge }).Alert.Title);
    }

    [Fact]
    public async Task A_crisis_is_not_its_own_noise_where_no_other_pair_has_any_conflict()
    {
        await AddAsync([.. Enumerable.Range(0, 30).Select(day => Cell(day, "FRA", "DEU", "04", 900)), .. Clash(28), .. Clash(29)]);

        var alert = Assert.Single(Warnings((await RefitAsync()).Alerts));

        Assert.Equal((World.Day(28), World.Day(29)), (alert.Since, alert.Step));
    }

    private static CameoEvent Cell(int day, string sender, string receiver, string code, long count) =>
        StoreFilling.Event(null, World.Day(day).Iso(), sender, receiver, code, count);

    private static IEnumerable<CameoEvent> Quiet(int first, int last) => Enumerable.Range(first, last - first + 1).SelectMany(
        day => new[] { Cell(day, "FRA", "DEU", "04", 20), Cell(day, "USA", "CHN", "11", 10), Cell(day, "KEN", "EGY", "11", 2) });

    private static IEnumerable<CameoEvent> Clash(int day, int each = 40) => new[] { "13", "18", "19" }.SelectMany(
        code => new[] { Cell(day, "KEN", "EGY", code, each), Cell(day, "EGY", "KEN", code, each) });

    private Task AddAsync(IEnumerable<CameoEvent> events) => Store.AddAsync(World.Feed, events);

    private Task<long> ForgetAsync(int first, int last) =>
        new Forgetting(Store, World.Feed, World.Day(first), World.Day(last)).RunAsync(default);
}
