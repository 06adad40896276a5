using System.Globalization;
using System.Net;
using Bptf.Delivery;
using Bptf.Delivery.Digests;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;

namespace Bptf.Tests.Delivery;

public sealed class DigestTests : IDisposable
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    private readonly DeliveryRig _rig = new(Parse("2025-06-13T12:00Z"));
    private readonly ReceiverOptions _receiver;

    public DigestTests()
    {
        _receiver = _rig.Add("chat", ReceiverType.Slack);
        _receiver.Digest = "07:30";
        _receiver.TimeZone = "Europe/Tallinn";
    }

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("Europe/Tallinn", "07:30", "2025-03-29T05:30Z 2025-03-30T04:30Z 2025-03-31T04:30Z")]
    [InlineData("Europe/Tallinn", "03:30", "2025-03-29T01:30Z 2025-03-30T01:00Z 2025-03-31T00:30Z")]
    [InlineData("Europe/Tallinn", "03:30", "2025-10-25T00:30Z 2025-10-26T00:30Z 2025-10-27T01:30Z")]
    [InlineData("Europe/Dublin", "01:30", "2025-03-29T01:30Z 2025-03-30T01:00Z 2025-03-31T00:30Z")]
    [InlineData("Europe/Dublin", "01:30", "2025-10-25T00:30Z 2025-10-26T00:30Z 2025-10-27T01:30Z")]
    [InlineData("America/Santiago", "00:00", "2025-09-06T04:00Z 2025-09-07T04:00Z 2025-09-08T03:00Z")]
    public void Each_local_day_has_one_digest_when_the_clocks_change(string zone, string time, string moments)
    {
        var schedule = new DigestSchedule(
            TimeOnly.Parse(time, CultureInfo.InvariantCulture), TimeZoneInfo.FindSystemTimeZoneById(zone));
        var expected = moments.Split(' ').Select(Parse).ToList();

        var seen = Enumerable.Range(0, 60 * 4).Select(n => schedule.LastAtOrBefore(expected[0].AddMinutes(15 * n)));

        Assert.Equal(expected, seen.Distinct());
    }

    [Fact]
    public async Task A_digest_tells_what_is_new_goes_on_and_has_ended_at_the_local_time()
    {
        _rig.PublicRoot = new("https://bptf.example/");
        _rig.Commit(TransitionKind.Fired, Story("war"), Story("row"));
        await _rig.DeliverAsync();
        await DeliverAfterAsync(Day);
        _rig.Accepted.Clear();
        _rig.Commit(TransitionKind.Fired, Story("clash") with { Headline = "soldiers clash" });
        _rig.Commit(TransitionKind.Resolved, Story("row") with { Reason = "It died down." });

        _rig.Time.SetUtcNow(Parse("2025-06-15T04:29Z"));
        Assert.Equal(0, Assert.Single(await _rig.DeliverAsync()).Pending);
        Assert.Empty(_rig.Accepted);
        await DeliverAfterAsync(TimeSpan.FromMinutes(1));
        await DeliverAfterAsync(TimeSpan.FromMinutes(1));

        Assert.Equal(
            """
            *Bptf digest, 15 June 2025:* 1 new, 1 going on, 1 ended

            *New*
            • *Warning:* “soldiers clash” The clash. <https://bptf.example/alerts/clash|Open>

            *Going on*
            • *Warning:* The war. <https://bptf.example/alerts/war|Open>

            *Ended*
            • *Resolved:* The row. It died down. <https://bptf.example/alerts/row|Open>

            <https://bptf.example/|Open the briefing>
            """,
            Assert.Single(_rig.ChatTexts));
    }

    [Fact]
    public async Task A_critical_alert_goes_at_once_and_heads_the_digest_and_its_end_waits()
    {
        _rig.Commit(TransitionKind.Fired, Story("row") with { Gini = 0.99 }, Story("war"));
        _rig.Commit(TransitionKind.Escalated, Story("war", Severity.Critical));
        await _rig.DeliverAsync();
        Assert.StartsWith("*Now critical:* The war.", Assert.Single(_rig.ChatTexts));

        await DeliverAfterAsync(Day);
        _rig.Commit(TransitionKind.Resolved, Story("war", Severity.Critical));
        await _rig.DeliverAsync();

        Assert.Equal(2, _rig.ChatTexts.Length);
        Assert.Matches(@"(?s)1 critical, 1 new.*The war.*The row", _rig.ChatTexts[1]);
    }

    [Fact]
    public async Task One_digest_makes_up_for_days_of_outage_and_a_quiet_day_has_none()
    {
        _rig.Answer = _ => new(HttpStatusCode.ServiceUnavailable);
        foreach (var id in new[] { "a", "b", "c" })
        {
            _rig.Commit(TransitionKind.Fired, Story(id));
            _rig.Commit(TransitionKind.Resolved, Story(id));
            await _rig.DeliverAsync();
            _rig.Time.Advance(Day);
        }

        Assert.Equal(1, Assert.Single(await _rig.DeliverAsync()).Pending);
        _rig.Answer = _ => new(HttpStatusCode.OK);
        await _rig.DeliverAsync();
        await DeliverAfterAsync(Day);

        Assert.StartsWith("*Bptf digest, 16 June 2025:* 3 ended", Assert.Single(_rig.ChatTexts));
    }

    [Fact]
    public async Task An_alert_that_is_muted_before_its_digest_is_new_in_the_first_one_after_the_mute()
    {
        _rig.Commit(TransitionKind.Fired, Story("row"), DeliveryRig.Between("other", "ITA-ESP"));
        await _rig.DeliverAsync();
        await _rig.MuteAsync("FRA", days: 1);

        await DeliverAfterAsync(Day);
        await DeliverAfterAsync(Day);

        Assert.DoesNotContain("The row", _rig.ChatTexts[0]);
        Assert.EndsWith("Muted and left out: 1.", _rig.ChatTexts[0]);
        Assert.Contains("*New*\n• *Warning:* The row.", _rig.ChatTexts[1]);
    }

    [Fact]
    public async Task The_news_of_a_refused_digest_comes_in_single_messages()
    {
        _rig.Commit(TransitionKind.Fired, Story("row"), Story("war", Severity.Critical));
        await _rig.DeliverAsync();
        _rig.Answer = _ => new(HttpStatusCode.RequestEntityTooLarge);
        await DeliverAfterAsync(Day);
        _rig.Answer = _ => new(HttpStatusCode.OK);

        var report = Assert.Single(await _rig.DeliverAsync());

        Assert.Equal(["*Critical:* The war.", "*Warning:* The row."], _rig.ChatTexts.Select(t => t.Split('\n')[0]));
        Assert.Equal("It refused the digest of 2025-06-14. It answered 413.", report.Error);
    }

    [Fact]
    public async Task What_was_collected_is_sent_when_digests_are_switched_off()
    {
        _rig.Fire("a", "b");
        await _rig.DeliverAsync();
        _receiver.Digest = null;

        await _rig.DeliverAsync();
        await DeliverAfterAsync(Day);

        Assert.Contains("2 new", Assert.Single(_rig.ChatTexts));
    }

    [Fact]
    public async Task A_damaged_collection_is_reported_and_what_fires_is_still_told()
    {
        _rig.Fire("a");
        await _rig.DeliverAsync();
        File.WriteAllText(_rig.Store.PathOf("delivery", "chat", "digest.json"), "{");

        Assert.Contains("digest was damaged", Assert.Single(await _rig.DeliverAsync()).Error);
        Assert.Contains("1 going on", Assert.Single(_rig.ChatTexts));
    }

    [Fact]
    public void A_digest_keeps_its_id_unless_it_gains_news()
    {
        var now = _rig.Time.GetUtcNow();
        AlertTransition[] news =
            [new(1, TransitionKind.Fired, now, Story("a")), new(2, TransitionKind.Fired, now, Story("b"))];

        Assert.Equal(IdOf(news[..1]), IdOf(news[..1]));
        Assert.NotEqual(IdOf(news[..1]), IdOf(news));

        string IdOf(AlertTransition[] some) => Digest.Compose(now, some, [], _ => false, isScheduled: true).Id;
    }

    private static DateTimeOffset Parse(string time) => DateTimeOffset.Parse(time, CultureInfo.InvariantCulture);

    private static Alert Story(string id, Severity severity = Severity.Warning) =>
        DeliveryRig.Surge(id, severity) with { Title = $"The {id}." };

    private async Task DeliverAfterAsync(TimeSpan wait)
    {
        _rig.Time.Advance(wait);
        await _rig.DeliverAsync();
    }
}
