using System.Net;
using Bptf.Delivery;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Storage.Status;

namespace Bptf.Tests.Delivery;

public sealed class MuteTests : IDisposable
{
    private readonly DeliveryRig _rig = new();
    private readonly MuteFile _file;

    public MuteTests()
    {
        _rig.Add("chat", ReceiverType.Slack);
        _file = new MuteFile(_rig.Store);
    }

    /// <summary>The id of each message, with which its text ends.</summary>
    private string[] Heard => [.. _rig.ChatTexts.Select(text => text.Split('`')[^2])];

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("FRA-DEU", "DEU-FRA", true)]
    [InlineData("FRA-DEU", "FRA-ITA", false)]
    [InlineData("FRA", "ITA-FRA", true)]
    [InlineData("FRA-DEU", "FRA-DEU FRA-ITA", true)]
    [InlineData("FRA", "ITA-ESP FRA-ITA", false)]
    [InlineData("FRA", "", false)]
    public async Task The_lead_pair_decides_in_either_direction(string muted, string pairs, bool isMuted)
    {
        await _rig.MuteAsync(muted);

        Assert.Equal(isMuted, _file.Read().Find(DeliveryRig.Between("a", pairs), _rig.Time.GetUtcNow()) is not null);
    }

    [Fact]
    public async Task A_mute_holds_to_the_end_of_its_last_day_and_the_past_stays_as_it_was()
    {
        var start = _rig.Time.GetUtcNow();
        await _rig.MuteAsync("FRA-DEU", days: 9);
        _rig.Time.Advance(TimeSpan.FromDays(1));
        await _rig.MuteAsync("DEU-FRA", days: 2);

        var mutes = _file.Read();
        var end = new DateTimeOffset(start.UtcDateTime.Date.AddDays(4), TimeSpan.Zero);
        DateTimeOffset[] times = [start.AddTicks(-1), start, end.AddTicks(-1), end];
        Assert.Equal(
            [null, mutes.Mutes[0], mutes.Mutes[1], null],
            times.Select(time => mutes.Find(DeliveryRig.Surge("a"), time)));
    }

    [Fact]
    public async Task People_hear_nothing_of_a_muted_episode_and_programs_hear_all_of_it()
    {
        _rig.Add("ops");
        await _rig.MuteAsync("FRA");
        _rig.Fire("a");
        Assert.All(await _rig.DeliverAsync(), report => Assert.Equal(0, report.Pending));

        _rig.Time.Advance(TimeSpan.FromDays(5));
        _rig.Commit(TransitionKind.Resolved, DeliveryRig.Surge("a"));
        await _rig.DeliverAsync();

        Assert.Empty(Heard);
        Assert.Equal(["a.fired", "a.resolved"], _rig.IdsAt("ops"));
    }

    [Fact]
    public async Task A_critical_alert_comes_through_and_so_does_its_end()
    {
        await _rig.MuteAsync("FRA");
        _rig.Fire("a");
        await _rig.DeliverAsync();
        _rig.Commit(TransitionKind.Escalated, DeliveryRig.Surge("a", Severity.Critical));
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("b", Severity.Critical));
        await _rig.DeliverAsync();
        _rig.Commit(TransitionKind.Resolved, DeliveryRig.Surge("a", Severity.Critical));
        await _rig.DeliverAsync();

        Assert.Equal(["a.escalated", "b.fired", "a.resolved"], Heard);
    }

    [Fact]
    public async Task Whoever_heard_of_an_alert_before_its_mute_hears_of_its_end()
    {
        _rig.Fire("a");
        await _rig.DeliverAsync();
        await _rig.MuteAsync("FRA");
        _rig.Commit(TransitionKind.Resolved, DeliveryRig.Surge("a"));

        await _rig.DeliverAsync();

        Assert.Equal(["a.fired", "a.resolved"], Heard);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_alert_that_outlasts_its_mute_is_sent_then_once(bool isLifted)
    {
        await _rig.MuteAsync("FRA");
        _rig.Fire("a");
        await _rig.DeliverAsync();
        _rig.Time.Advance(isLifted ? TimeSpan.FromMinutes(1) : TimeSpan.FromDays(2));
        await _file.LiftAsync([Actor.Parse("FRA")], _rig.Time.GetUtcNow(), default);

        await _rig.DeliverAsync();
        await _rig.DeliverAsync();
        _rig.Commit(TransitionKind.Resolved, DeliveryRig.Surge("a"));
        await _rig.DeliverAsync();

        Assert.Equal(["a.fired", "a.resolved"], Heard);
    }

    [Fact]
    public async Task A_mute_that_is_set_during_an_outage_takes_its_messages_out_of_the_backlog()
    {
        _rig.Answer = _ => new(HttpStatusCode.BadGateway);
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Between("other", "ITA-ESP"), DeliveryRig.Surge("a"));
        _rig.Commit(TransitionKind.Resolved, DeliveryRig.Surge("a"));
        Assert.Equal(2, Assert.Single(await _rig.DeliverAsync()).Pending);
        _rig.Time.Advance(TimeSpan.FromMinutes(1));

        await _rig.MuteAsync("FRA");
        Assert.Equal(1, Assert.Single(await _rig.DeliverAsync()).Pending);
        _rig.Answer = _ => new(HttpStatusCode.OK);
        await _rig.DeliverAsync();

        Assert.Equal(["other.fired"], Heard);
    }

    [Theory]
    [InlineData("{")]
    [InlineData("""{"mutes":[{"actors":[],"created":"2020-01-01T00:00:00Z","until":"2199-01-01","reason":""}]}""")]
    public async Task Damaged_mutes_silence_nothing_and_verify_sets_them_aside(string content)
    {
        File.WriteAllText(_file.Path, content);
        _rig.Fire("a");

        Assert.Contains("mutes.json is damaged", Assert.Single(await _rig.DeliverAsync()).Error);
        Assert.Equal(["a.fired"], Heard);
        Assert.False(Assert.Single(MuteCheck.Run(_rig.Store, RepairLevel.Derive)).Repaired);
        Assert.True(Assert.Single(MuteCheck.Run(_rig.Store, RepairLevel.AcceptLoss)).Repaired);
        Assert.Empty(_file.Read().Mutes);
    }
}
