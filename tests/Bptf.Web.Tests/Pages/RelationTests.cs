using System.Net.Http.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Web.Api;
using Bptf.Web.Charts;
using Bptf.Web.Queries;

namespace Bptf.Tests.Web;

/// <summary>Patterns, standing tensions and the limit of detection, as the pages and the API show them.</summary>
[Collection(nameof(DashboardFixture))]
public sealed class RelationTests(DashboardFixture dashboard)
{
    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";

    private HttpClient Http => dashboard.Relations.Http;

    [Theory]
    [InlineData("/", "Kenya, Ghana, Morocco, Nigeria and Egypt", "Kenya, Ghana &#x2B;3", "31 reports", "Found late")]
    [InlineData("/", "too thin to judge", "Use a step of a week")]
    [InlineData("/status", "needs about 9 reports in a day", "Use a step of a week")]
    [InlineData("/api/status", "\"canSee\":\"A new dispute needs about 9 reports", "\"tooThin\":true")]
    [InlineData("/?at=2024-03-11", "France and Germany", "Its latest time factors")]
    [InlineData("/alerts/desk-summit", "<strong>31</strong> reports", "Earlier episodes between Kenya and Ghana")]
    [InlineData("/alerts/desk-quota", "turned into a warning", "href=\"/alerts/desk-clash\"")]
    [InlineData("/alerts/desk-clash", "It began as a relation on 10 Mar 2024", "href=\"/alerts/desk-quota\"")]
    [InlineData("/components/108", "“Leaders open a summit on rail”", "href=\"https://a.example/summit\"")]
    [InlineData("/api/alerts?format=csv", "keywords,kind,actors,reports,late,became", "pattern,AUS JPN KOR,30.6,true,")]
    [InlineData("/api/history?format=csv", "pattern,ISL NOR DNK,false,desk-clash")]
    [InlineData("/openapi/v1.json", "\"actors\"", "\"became\"", "\"tensions\"", "\"canSee\"", "\"only\"")]
    public async Task A_page_tells(string url, params string[] told)
    {
        var page = await Http.GetStringAsync(url);

        Assert.All(told, text => Assert.Contains(text, page));
    }

    [Fact]
    public async Task A_patterns_page_has_one_amount_and_no_threshold_or_expectation()
    {
        var page = await Http.GetStringAsync("/alerts/desk-summit");
        var amounts = Regex.Matches(Regex.Replace(page, "<[^>]*>", ""), @"\d+ (report|article|event)s?");

        Assert.Equal(["31 reports"], amounts.Select(amount => amount.Value).Distinct());
        Assert.DoesNotMatch("threshold|[Ee]xpect", page);
    }

    [Theory]
    [InlineData("actor=EGY", "summit")]
    [InlineData("words=nigeria", "summit")]
    [InlineData("only=relations", "summit pact")]
    [InlineData("only=warnings", "hostile clash muted tariff")]
    [InlineData("", "summit hostile clash pact muted tariff")]
    public async Task The_API_filters_by_actors_and_keeps_to_Gini_order(string query, string found) =>
        Assert.Equal(found, Names((await GetAsync<AlertList>($"/api/alerts?{query}")).Alerts));

    [Fact]
    public async Task What_ended_lately_is_warnings_alone_and_nothing_from_a_past_steps_future()
    {
        var newest = await GetAsync<Briefing>("/api/briefing");

        Assert.Equal("spies", Names(newest.In(BriefingPart.Ended).Select(one => one.Alert)));
        Assert.Equal("old", Names(newest.EndedEarlier));
        Assert.Empty((await GetAsync<Briefing>("/api/briefing?at=2024-03-08")).EndedEarlier);
    }

    [Theory]
    [InlineData("", "clash", "visit")]
    [InlineData("only=relations", "visit", "clash\">“")]
    [InlineData("words=summit", "summit", "clash")]
    public async Task The_history_lists_relations_apart_from_warnings(string query, string listed, string absent)
    {
        var page = await Http.GetStringAsync($"/history?{query}");

        Assert.Contains($"/alerts/desk-{listed}", page);
        Assert.DoesNotContain($"/alerts/desk-{absent}", page);
    }

    [Fact]
    public async Task Relations_never_push_a_warning_out_of_the_Atom_feed_and_their_ends_are_left_out()
    {
        var alerts = (await GetAsync<AlertList>("/api/alerts")).Alerts;
        var (pattern, warning, time) = (alerts[0], alerts[1], DateTimeOffset.UnixEpoch);
        var transitions = Enumerable.Range(0, 200)
            .Select(n => new AlertTransition(300 - n, TransitionKind.Fired, time, pattern))
            .SelectMany(fired => new[] { fired with { Kind = TransitionKind.Resolved }, fired })
            .Append(new(1, TransitionKind.Resolved, time, warning));

        var root = new Uri("https://news.example/");
        var feed = XDocument.Load(new MemoryStream(AtomFeed.Of(transitions, MuteList.Empty, root, root))).Root!;

        Assert.Equal(
            [.. Enumerable.Repeat("info", 20), "resolved"],
            feed.Elements(Atom + "entry").Select(entry => entry.Element(Atom + "title")!.Value.Split(':')[0]));
    }

    [Fact]
    public async Task Standing_tensions_are_lasting_conflicts_that_no_warning_tells_each_once_and_the_largest_first()
    {
        var warnings = (await GetAsync<AlertList>("/api/alerts?only=warnings")).Alerts;
        var model = new ComponentList("desk",
        [
            Component(1, "PER", "BOL", "19", events: 100),
            Component(2, "FIN", "MNG", "19", events: 900),
            Component(3, "MNG", "FIN", "11", events: 300),
            Component(4, "FRA", "DEU", "04", events: 9000),
            Component(5, "NOR", "ISL", "19", events: 9000),
            Component(6, "CRI", "AUT", "19", events: 9000, onlyOn: 11),
        ]);

        var now = StandingTensions.In(model, Newsroom.Day(12), isNewest: true, warnings).ToList();
        var then = StandingTensions.In(model, Newsroom.Day(9), isNewest: false, []).First().Component;

        Assert.Equal([2, 1], now.Select(one => one.Component.Id));
        Assert.All(now, one => Assert.Equal("a headline", one.Component.Headline));
        Assert.Equal((5, null, Newsroom.Day(9)), (then.Id, then.Headline, then.Profile[^1].Step));
    }

    [Theory]
    [InlineData("BEL NLD", 2)]
    [InlineData("ISL CHL", 1)]
    [InlineData("USA CHN ISR", 1.4)]
    public void The_map_is_enlarged_as_far_as_all_its_countries_stay_on_it(string actors, double zoom)
    {
        var places = actors.Split(' ').Select(code => Places.Of(Actor.Parse(code))!.Value).ToList();

        var view = MapView.Around(places);

        Assert.Equal(zoom, view.Zoom, tolerance: 0.2);
        Assert.All(places.Select(view.Show), place => Assert.InRange(place.X, 50, Places.Width - 50));
        Assert.All(places.Select(view.Show), place => Assert.InRange(place.Y, 50, Places.Height - 50));
    }

    private static ComponentSummary Component(
        int id, string sender, string receiver, string action, double events, int? onlyOn = null)
    {
        static Loading[] Whole(string code) => [new(code, code, 1, 1, 1)];
        var profile = Enumerable.Range(1, 12)
            .Select(day => new StepLoading(Newsroom.Day(day), onlyOn is null ? 1.0 / 12 : day == onlyOn ? 1 : 0));
        return new(id, 0, Newsroom.Day(1), events, Whole(sender), Whole(receiver), Whole(action), [.. profile])
        {
            Headline = "a headline",
        };
    }

    private static string Names(IEnumerable<Alert> alerts) => string.Join(' ', alerts.Select(a => a.Id.Split('-')[1]));

    private async Task<T> GetAsync<T>(string url) => (await Http.GetFromJsonAsync<T>(url, Bptf.Shared.Json.Options))!;
}
