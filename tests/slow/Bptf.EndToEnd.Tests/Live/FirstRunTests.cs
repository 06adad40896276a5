using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using static Bptf.Tests.Live.LiveRig;

namespace Bptf.Tests.Live;

public sealed class FirstRunTests
{
    /// <summary>The exports of the newest ten days come at once, and those before it do not.</summary>
    private const string FirstQuickExport = "/events/20250620";

    private static readonly Lazy<Task<List<string>>> FastRun = new(async () =>
    {
        await using var rig = RigWithClashes();
        await rig.RunAsync(10);
        Assert.True(rig.ClashHasFired);
        return AlertsOf(rig);
    });

    [Fact]
    public async Task A_slow_publisher_and_a_restart_in_mid_pull_give_the_alerts_of_a_fast_one()
    {
        await using var rig = RigWithClashes();
        rig.Sources.Timeout = TimeSpan.FromHours(1);
        rig.Server.Fault = path => IsOld(path) ? "stall" : null;
        using var stopping = new CancellationTokenSource();

        var pulling = rig.PullIfDueAsync(stopping.Token);
        await Wait.UntilAsync(() => rig.Store.ReadReports<PullReport>() is [{ Done: 10, Pending: 13 }]);
        await rig.TrainAsync(120);
        Assert.StartsWith("Pulling the history of gdelt1: 11 of 24 exports.", rig.Pull.Progress());
        Assert.Contains(rig.Logged, line => line.StartsWith("Pulling the history", StringComparison.Ordinal));

        await stopping.CancelAsync();
        await pulling;
        rig.Clock.Advance(TimeSpan.FromHours(8));
        rig.Restart();
        await rig.TrainAsync(120);
        Assert.Null(rig.State);

        rig.Server.Fault = null;
        await rig.RunAsync(10);
        Assert.Equal(await FastRun.Value, AlertsOf(rig));
    }

    [Fact]
    public async Task A_link_that_breaks_in_mid_pull_delivers_nothing_until_the_rest_has_come()
    {
        await using var rig = RigWithClashes();
        rig.Server.Fault = path => IsOld(path) ? "503" : null;

        await rig.RunAsync(80);
        Assert.Equal((Backlog.FirstPull, 10, 0), (rig.Pull.Backlog, rig.Pull.Done, rig.Refits));

        rig.Server.Fault = null;
        await rig.RunAsync(30);
        Assert.Equal(await FastRun.Value, AlertsOf(rig));
        Assert.Null(rig.Pull.Trouble());
    }

    [Fact]
    public async Task A_history_that_is_still_in_Kafka_is_waited_for()
    {
        await using var rig = RigWithClashes();
        rig.Broker.IsHolding = true;
        await rig.PullIfDueAsync();

        await rig.Broker.ReleaseAsync(exceptNotices: 12);
        await rig.RunAsync(120);
        Assert.Equal(0, rig.Refits);

        await rig.Broker.ReleaseAsync(exceptNotices: 0);
        await rig.RunAsync(6);
        Assert.Equal(await FastRun.Value, AlertsOf(rig));
    }

    [Fact]
    public async Task One_export_that_is_stuck_in_Kafka_is_waited_for_only_briefly()
    {
        await using var rig = RigWithClashes();
        rig.Broker.IsHolding = true;
        await rig.PullIfDueAsync();
        await rig.Broker.ReleaseAsync(exceptNotices: 1);

        await rig.RunAsync(10);
        Assert.Equal(0, rig.Refits);
        await rig.RunAsync(20);
        Assert.Equal(22, rig.State!.LastRefit!.Steps);
    }

    [Fact]
    public async Task One_download_that_is_stuck_does_not_hold_off_the_first_fit()
    {
        await using var rig = RigWithClashes();
        rig.Sources.Timeout = TimeSpan.FromMinutes(1);
        rig.Sources.Retries = 20;
        rig.Server.Fault = path => path.Contains("20250610") ? "stall" : null;
        using var stopping = new CancellationTokenSource();

        var pulling = rig.PullIfDueAsync(stopping.Token);
        await Wait.UntilAsync(() => rig.Store.ReadReports<PullReport>() is [{ Pending: 1 }]);
        await Wait.UntilAsync(() =>
        {
            rig.Clock.Advance(TimeSpan.FromSeconds(30));
            return rig.Pull.Backlog is null;
        });
        await rig.TrainAsync(56);

        Assert.Equal((22, 1), (rig.State!.LastRefit!.Steps, rig.Pull.Pending));
        await stopping.CancelAsync();
        await pulling;
    }

    [Fact]
    public async Task By_default_enough_is_pulled_for_the_weekly_monitor()
    {
        await using var rig = new LiveRig();
        rig.Sources.Gdelt1.Days = null;
        rig.Monitors.Clear();

        await rig.RunAsync(10);

        Assert.Equal(
            [("gdelt1-daily", 55), ("gdelt1-weekly", 8)],
            rig.Store.Monitors.ReadStates().Select(state => (state.Monitor.Name, state.LastRefit!.Steps)));
    }

    [Theory]
    [InlineData("403", "the server answered 403")]
    [InlineData("404", "the server has none of the exports that were asked for")]
    public async Task A_source_that_has_never_delivered_is_one_alert_until_its_whole_history_comes(
        string status, string cause)
    {
        await using var rig = RigWithClashes();
        rig.Monitors.Clear();
        rig.Server.Fault = _ => status;

        await rig.RunAsync(40);

        var fired = Assert.Single(rig.Journal).Alert;
        Assert.Equal((AlertKind.StaleFeed, "gdelt1-daily"), (fired.Kind, fired.Monitor));
        Assert.EndsWith(
            $"Nothing has come from {rig.Server.Url} yet: {cause}. The next try is at 2025-07-01 12:01 UTC.",
            fired.Title);
        Assert.EndsWith("12:02 UTC.", rig.Store.Monitors.ReadState("gdelt1-daily")!.Firing[0].Title);

        rig.Server.Fault = null;
        await rig.RunAsync(70);

        Assert.Equal(
            [TransitionKind.Fired, TransitionKind.Resolved],
            rig.Journal.Where(transition => transition.Alert.Id == fired.Id).Select(transition => transition.Kind));
        Assert.Equal(23, rig.Store.Monitors.ReadState("gdelt1-daily")!.LastRefit!.Steps);
        Assert.False(rig.Pull.NeverDelivered);
    }

    [Fact]
    public async Task A_server_that_never_answers_is_reported_after_one_timeout()
    {
        await using var rig = new LiveRig();
        rig.Server.Fault = _ => "silent";

        var pulling = rig.PullIfDueAsync();
        await Wait.UntilAsync(() => !rig.Server.Requests.IsEmpty);
        rig.Clock.Advance(rig.Sources.Timeout);
        await Wait.UntilAsync(() => pulling.IsCompleted);

        Assert.Equal((true, "the server was silent for 20 s"), (rig.Pull.NeverDelivered, rig.Pull.Error));
        Assert.Single(rig.Server.Requests);
    }

    private static bool IsOld(string path) =>
        path.EndsWith(".zip", StringComparison.Ordinal) && string.CompareOrdinal(path, FirstQuickExport) < 0;

    private static LiveRig RigWithClashes()
    {
        var rig = new LiveRig();
        rig.News.AddClash(Start.AddDays(-14), 60);
        rig.News.AddClash(Start.AddDays(-2), 200);
        return rig;
    }

    private static List<string> AlertsOf(LiveRig rig) =>
        rig.Journal.ConvertAll(one => $"{one.MessageId} {one.Alert.Score} {one.Alert.Expected} {one.Alert.Title}");
}
