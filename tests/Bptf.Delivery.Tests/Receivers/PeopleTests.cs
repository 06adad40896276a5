using System.Net;
using Bptf.Delivery;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;
using Bptf.Tests.Support;

namespace Bptf.Tests.Delivery;

/// <summary>What people are spared, and programs are not.</summary>
public sealed class PeopleTests : IDisposable
{
    private static readonly DateOnly Monday = new(2025, 6, 9);

    private readonly DeliveryRig _rig = new(new DateTimeOffset(2025, 6, 13, 12, 0, 0, TimeSpan.Zero));
    private readonly ReceiverOptions _chat;

    public PeopleTests()
    {
        _chat = _rig.Add("chat", ReceiverType.Slack);
        _rig.Add("program");
    }

    private string[] FirstLines => [.. _rig.ChatTexts.Select(text => text.Split('\n')[0])];

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(null, 0)]
    [InlineData(Severity.Warning, 0)]
    [InlineData(Severity.Info, 2)]
    public async Task A_pattern_comes_singly_only_to_people_who_ask_for_info(Severity? minSeverity, int messages)
    {
        _chat.MinSeverity = minSeverity;

        await TellAsync(TransitionKind.Fired, Pattern("talks"));
        await TellAsync(TransitionKind.Resolved, Pattern("talks"));

        Assert.Equal(messages, _rig.ChatTexts.Length);
        Assert.Equal(["talks.fired", "talks.resolved"], _rig.IdsAt("program"));
    }

    [Fact]
    public async Task A_digest_begins_with_what_is_critical_and_ends_with_each_new_patterns_headline()
    {
        _chat.Digest = "07:30";
        await TellAsync(TransitionKind.Fired, Daily("war", Severity.Critical), Pattern("yesterday"));
        await NextDayAsync();
        await TellAsync(TransitionKind.Fired, Pattern("talks"), Pattern("summit") with { Gini = 0.99 }, Daily("row"));
        await TellAsync(TransitionKind.Fired, Pattern("quarrel"));
        await TellAsync(
            TransitionKind.Resolved,
            Pattern("talks"),
            Pattern("yesterday"),
            Pattern("quarrel") with { Became = "row" });
        await NextDayAsync();

        Assert.Equal(
            """
            *Bptf digest, 15 June 2025:* 1 critical, 1 new, 2 patterns

            *Critical*
            • *Critical:* The war.

            *New*
            • *Warning:* The row.

            *Patterns*
            • “summit in rome”
            • “talks in rome”
            """,
            _rig.ChatTexts[^1]);
    }

    [Fact]
    public async Task Catching_up_brings_one_summary_of_what_is_over_with_the_critical_first()
    {
        await TellAsync(TransitionKind.Fired, Daily("old"));
        Alert[] over = [Daily("row"), Daily("war", Severity.Critical)];
        _rig.Commit(TransitionKind.Fired, over);
        _rig.Commit(TransitionKind.Resolved, [.. over, Daily("old")]);
        await TellAsync(TransitionKind.Fired, Daily("new"));

        Assert.Equal(
            ["*Warning:* The old.", "*Warning:* The new.", "*Bptf summary, 13 June 2025:* 3 ended"], FirstLines);
        Assert.Matches("(?s)The war.*The old.*The row", _rig.ChatTexts[^1]);
        Assert.Equal(7, _rig.IdsAt("program").Length);
    }

    [Fact]
    public async Task A_chat_gets_one_post_a_second()
    {
        _rig.Options.ChatInterval = new DeliveryOptions().ChatInterval;
        var times = new List<DateTimeOffset>();
        _rig.Answer = posted =>
        {
            times.AddRange(posted.Url.Host == "chat.invalid" ? [_rig.Time.GetUtcNow()] : []);
            return new(HttpStatusCode.OK);
        };

        var telling = TellAsync(TransitionKind.Fired, Daily("a"), Daily("b"), Daily("c"));
        await Wait.UntilAsync(() =>
        {
            _rig.Time.Advance(TimeSpan.FromMilliseconds(250));
            return telling.IsCompleted;
        });

        Assert.Equal(3, times.Count);
        Assert.All(
            times.Zip(times.Skip(1)), posts => Assert.True(posts.Second - posts.First >= TimeSpan.FromSeconds(1)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_story_that_two_monitors_find_is_heard_once_from_beginning_to_end(bool dailyIsFirst)
    {
        var (first, second) = dailyIsFirst ? (Daily("day"), Weekly("week")) : (Weekly("week"), Daily("day"));

        await TellAsync(TransitionKind.Fired, first);
        await TellAsync(TransitionKind.Resolved, first);
        await TellAsync(TransitionKind.Fired, second);
        await TellAsync(TransitionKind.Resolved, second);

        Assert.Equal([$"*Warning:* {first.Title}", $"*Resolved:* {first.Title}"], FirstLines);
        Assert.Equal(4, _rig.IdsAt("program").Length);
    }

    [Fact]
    public async Task A_repeat_is_heard_once_it_is_graver_than_the_story_was()
    {
        await TellAsync(TransitionKind.Fired, Daily("day"));
        await TellAsync(TransitionKind.Fired, Weekly("week"));
        await TellAsync(TransitionKind.Escalated, Weekly("week") with { Severity = Severity.Critical });
        await TellAsync(TransitionKind.Resolved, Weekly("week") with { Severity = Severity.Critical });

        Assert.Equal(["*Warning:* The day.", "*Now critical:* The week.", "*Resolved:* The week."], FirstLines);
    }

    [Fact]
    public async Task Another_pair_or_a_later_week_is_another_story()
    {
        await TellAsync(TransitionKind.Fired, Weekly("week"));
        await TellAsync(
            TransitionKind.Fired,
            Daily("pair") with { Pairs = DeliveryRig.Between("", "FRA-ITA FRA-DEU").Pairs },
            Daily("later") with { Since = Monday.AddDays(7), Step = Monday.AddDays(7) });

        Assert.Equal(["*Warning:* The week.", "*Warning:* The pair.", "*Warning:* The later."], FirstLines);
    }

    [Fact]
    public async Task A_pattern_is_a_repeat_where_most_of_its_actors_are_those_of_another_monitors()
    {
        _chat.MinSeverity = Severity.Info;
        await TellAsync(TransitionKind.Fired, Among(Pattern("talks"), "IRN USA OMN"));
        var weekly = Pattern("") with { Monitor = "weekly", StepSize = StepSize.Week, Since = Monday, Step = Monday };
        await TellAsync(
            TransitionKind.Fired,
            Among(weekly with { Id = "same" }, "USA IRN ITA OMN"),
            Among(weekly with { Id = "other" }, "USA IRN ISR"));

        Assert.Equal(["talks.fired`", "other.fired`"], _rig.ChatTexts.Select(text => text.Split("message `")[1]));

        static Alert Among(Alert alert, string actors) =>
            alert with { Actors = [.. actors.Split(' ').Select(code => new AlertActor(Actor.Parse(code), code, 0.2))] };
    }

    [Fact]
    public async Task A_digest_leaves_out_a_repeat_also_while_it_goes_on()
    {
        _chat.Digest = "07:30";
        await TellAsync(TransitionKind.Fired, Daily("day"));
        await TellAsync(TransitionKind.Fired, Weekly("week"));
        await NextDayAsync();
        await NextDayAsync();

        Assert.Equal(["*Bptf digest, 14 June 2025:* 1 new", "*Bptf digest, 15 June 2025:* 1 going on"], FirstLines);
    }

    private static Alert Daily(string id, Severity severity = Severity.Warning) =>
        DeliveryRig.Surge(id, severity) with { Title = $"The {id}.", Evidence = [] };

    private static Alert Weekly(string id) =>
        Daily(id) with { Monitor = "weekly", StepSize = StepSize.Week, Since = Monday, Step = Monday };

    private static Alert Pattern(string id) =>
        Daily(id, Severity.Info) with { Kind = AlertKind.Pattern, Headline = $"{id} in rome" };

    private async Task TellAsync(TransitionKind kind, params Alert[] alerts)
    {
        _rig.Commit(kind, alerts);
        await _rig.DeliverAsync();
    }

    private async Task NextDayAsync()
    {
        _rig.Time.Advance(TimeSpan.FromDays(1));
        await _rig.DeliverAsync();
    }
}
