using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using static Bptf.Tests.Live.LiveRig;

namespace Bptf.Tests.Live;

/// <summary>How soon new data is examined. Each test leaves ten seconds of the minute for the work itself.</summary>
public sealed class FollowingTests
{
    private const int Promptly = 50;

    [Fact]
    public async Task A_quarter_hour_of_GDELT_2_raises_its_alert_within_a_minute_of_appearing()
    {
        await using var rig = new LiveRig("gdelt2");
        rig.Sources.Gdelt2.Days = 9;
        await rig.RunAsync(26);
        Assert.Equal((1, false), (rig.Refits, rig.ClashHasFired));

        rig.News.AddClash(Start.AddMinutes(15), 200);
        rig.News.PublishUpTo(Start.AddMinutes(15));
        await rig.RunAsync(Promptly);

        Assert.Equal((2, true), (rig.Refits, rig.ClashHasFired));
        Assert.Equal(
            "Examined up to 2025-07-01 12:30 UTC, which is all that was received.",
            (await rig.StatusAsync()).Monitors[0].Examined());
    }

    [Fact]
    public async Task A_trickle_into_a_folder_holds_off_no_alert_and_its_refits_are_coalesced()
    {
        await using var rig = new LiveRig("folder");
        Directory.CreateDirectory(rig.Folder["inbox"]);
        for (var back = 2; back <= 14; back++)
        {
            Drop(rig, Start.AddDays(-back), $"{back}.zip");
        }

        await rig.RunAsync(24);
        Assert.Equal((1, 13), (rig.Refits, rig.State!.LastRefit!.Steps));

        rig.News.AddClash(Start.AddDays(-1), 200);
        Drop(rig, Start.AddDays(-1), "clash.zip");
        for (var file = 1; file <= Promptly / 2; file++)
        {
            var row = Gdelt.Row(file, "20250630", width: 58);
            File.WriteAllBytes(rig.Folder[$"inbox/late-{file}.zip"], Gdelt.Zip("late.CSV", row));
            await rig.RunAsync(2);
        }

        Assert.True(rig.ClashHasFired);
        Assert.InRange(rig.Refits, 2, 3);
    }

    [Fact]
    public async Task After_downtime_the_missed_days_are_pulled_and_examined_and_the_feed_is_not_called_stale()
    {
        await using var rig = new LiveRig();
        await rig.RunAsync(10);
        rig.Clock.Advance(TimeSpan.FromDays(5));
        rig.News.AddClash(Start.AddDays(1), 200);
        rig.News.PublishUpTo(rig.Now.AddDays(-1));

        // The Ingestor may be another process, and start later.
        rig.Restart();
        await rig.TrainAsync(20);
        await rig.RunAsync(Promptly - 20);

        Assert.Equal(Start.AddDays(1).UtcDay(), rig.Journal.Single(IsClash).Alert.Since);
        Assert.Equal(2, rig.Refits);
        Assert.DoesNotContain(rig.Journal, transition => transition.Alert.Kind == AlertKind.StaleFeed);
    }

    [Fact]
    public async Task A_slow_pull_of_older_days_does_not_hold_off_the_newest()
    {
        await using var rig = new LiveRig();
        await rig.RunAsync(10);
        rig.Sources.Gdelt1.Days = 60;
        rig.Sources.Timeout = TimeSpan.FromHours(1);
        rig.Server.Fault = path => path.Contains("202505") ? "stall" : null;
        rig.News.AddClash(Start.AddDays(-1), 200);
        rig.News.PublishUpTo(Start.AddDays(-1));
        rig.Restart();
        using var stopping = new CancellationTokenSource();

        var pulling = rig.PullIfDueAsync(stopping.Token);
        await Wait.UntilAsync(() => rig.Pull.Done == 30);
        await rig.TrainAsync(30);

        Assert.Equal((true, 30), (rig.ClashHasFired, rig.Pull.Pending));
        await stopping.CancelAsync();
        await pulling;
    }

    [Fact]
    public async Task After_a_sleep_with_a_publisher_that_is_down_the_feed_is_stale_and_the_alert_says_why()
    {
        await using var rig = new LiveRig();
        await rig.RunAsync(10);
        rig.Clock.Advance(TimeSpan.FromDays(4));
        rig.Server.Fault = _ => "503";

        await rig.RunAsync(30);
        Assert.DoesNotContain(rig.State!.Firing, alert => alert.Kind == AlertKind.StaleFeed);
        await rig.RunAsync(40);

        var stale = Assert.Single(rig.State.Firing, alert => alert.Kind == AlertKind.StaleFeed);
        Assert.Contains($"The last pull from {rig.Server.Url} failed: the server answered 503.", stale.Title);
    }

    [Theory]
    [InlineData(null, null, 2)]
    [InlineData("0 2 * * *", null, 1)]
    [InlineData("0 2 * * *", true, 2)]
    [InlineData(null, false, 1)]
    public async Task Late_events_start_a_refit_unless_the_monitor_keeps_to_a_schedule(
        string? schedule, bool? onNewData, int refits)
    {
        await using var rig = new LiveRig();
        rig.Monitors["watch"].Schedule = schedule;
        rig.Monitors["watch"].RefitOnNewData = onNewData;
        await rig.RunAsync(20);

        await rig.Store.AddAsync("gdelt1", StoreFilling.Event(1, "2025-06-20", "FRA", "DEU", "190"));
        await rig.RunAsync(2);
        Assert.EndsWith("but the data has changed since.", (await rig.StatusAsync()).Monitors[0].Examined());
        await rig.RunAsync(Promptly);

        Assert.Equal((refits, refits == 1), (rig.Refits, (await rig.StatusAsync()).Monitors[0].Unexamined));

        rig.Clock.Advance(TimeSpan.FromHours(15));
        await rig.RunAsync(10);
        Assert.Equal((2, false), (rig.Refits, (await rig.StatusAsync()).Monitors[0].Unexamined));
    }

    [Fact]
    public async Task Without_a_service_the_status_tells_what_was_examined_from_what_was_received()
    {
        await using var rig = new LiveRig();
        await rig.RunAsync(10);

        await rig.Store.AddAsync("gdelt1", StoreFilling.Event(1, "2025-06-30", "FRA", "DEU", "190"));

        var status = await rig.StatusAsync();
        Assert.Equal(
            "Examined up to the end of 2025-06-29, received up to the end of 2025-06-30.",
            status.Monitors[0].Examined());
        Assert.Empty(status.Running);
        using (RunningRoles.Announce(rig.Store, ["web", "ingestor"]))
        {
            Assert.Equal(["ingestor", "web"], (await rig.StatusAsync()).Running);
        }

        Assert.Empty((await rig.StatusAsync()).Running);
    }

    [Fact]
    public async Task A_stray_date_in_a_store_does_not_make_its_feed_up_to_date()
    {
        await using var rig = new LiveRig();
        await rig.RunAsync(10);
        await rig.Store.AddAsync("gdelt1", StoreFilling.Event(1, "2052-04-05", "FRA", "DEU", "190"));
        await rig.Store.Coverage.AddAsync("gdelt1", [Period.OfDays(new(2025, 6, 29), new(2052, 4, 5))], default);

        rig.Clock.Advance(TimeSpan.FromDays(4));
        await rig.TrainAsync(40);

        var feed = Assert.Single((await rig.StatusAsync()).Feeds);
        Assert.Equal(("stale: ends 5 days ago", 23), (feed.Freshness(rig.Now), feed.CoveredDays));
        Assert.Contains("up to 2052-04-05", feed.Stray());
        Assert.Contains(rig.State!.Firing, alert => alert.Title.Contains("no data since 29 June 2025"));
    }

    [Fact]
    public async Task The_service_points_out_an_unknown_code_and_ends_the_alerts_of_a_monitor_that_was_removed()
    {
        await using var rig = new LiveRig();
        rig.News.AddClash(Start.AddDays(-2), 200);
        await rig.RunAsync(10);
        Assert.NotEmpty(rig.State!.Firing);
        await rig.Store.AddAsync("gdelt1", StoreFilling.Event(1, "2025-06-20", "FRA", "QQ1", "190"));

        rig.Monitors.Clear();
        rig.Monitors["east"] = new() { Components = 4, Watch = ["RSU", "UKR", "QQ1"] };
        rig.Restart();
        await rig.RunAsync(2);

        Assert.Empty(rig.State.Firing);
        Assert.Equal("east", Assert.Single(rig.Store.ReadReports<ScheduleReport>()).Monitor);
        var warning = Assert.Single(rig.Logged, line => line.StartsWith("monitors.", StringComparison.Ordinal));
        Assert.Matches("monitors.east.watch: RSU is no known country .* Did you mean .*RUS", warning);
    }

    private static void Drop(LiveRig rig, DateTimeOffset day, string name) =>
        File.WriteAllBytes(rig.Folder[$"inbox/{name}"], rig.News.Zip(rig.News.SlotAt(day)));
}
