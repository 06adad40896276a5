using System.Net;
using System.Net.Http.Json;
using System.Xml.Linq;
using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Bptf.Web.Charts;
using Bptf.Web.Hosting;
using Bptf.Web.Parts;
using Bptf.Web.Queries;

namespace Bptf.Tests.Web;

[Collection(nameof(DashboardFixture))]
public sealed class BriefingTests(DashboardFixture dashboard)
{
    private HttpClient Http => dashboard.News.Http;

    [Theory]
    [InlineData("", "critical clash, new hostile, new muted, ongoing tariff, ended spies", 11, null)]
    [InlineData("at=2024-03-11", "new clash, new tariff, ongoing spies", 10, 12)]
    [InlineData("at=2024-03-09", "ended old", 8, 10)]
    [InlineData("at=2024-03-06", "", null, 8)]
    [InlineData("at=2024-03-11&actor=Chile", "ongoing spies", 10, 12)]
    public async Task A_step_is_told_part_by_part_in_Gini_order(string query, string told, int? previous, int? next)
    {
        var briefing = await GetAsync<Briefing>($"/api/briefing?{query}");

        Assert.True(briefing.Examined);
        Assert.Equal((told, previous, next), (Told(briefing), briefing.Previous?.Day, briefing.Next?.Day));
    }

    [Fact]
    public async Task A_past_step_has_the_figures_and_the_severity_of_its_time()
    {
        var firing = (await GetAsync<AlertList>("/api/alerts?at=2024-03-11")).Alerts;
        var clash = await GetAsync<AlertHistory>("/api/alerts/desk-clash?at=2024-03-11");

        Assert.Equal(["desk-spies", "desk-clash", "desk-tariff"], firing.Select(alert => alert.Id));
        Assert.All(firing, alert => Assert.Equal((Newsroom.Day(11), Severity.Warning), (alert.Step, alert.Severity)));
        Assert.Equal((Severity.Warning, 1), (clash.Alert.Severity, clash.Transitions.Count));
    }

    [Fact]
    public async Task The_past_of_a_version_1_store_comes_from_its_journal()
    {
        using var folder = new TempFolder();
        var store = await Newsroom.WriteAsync(folder.Path, recordSteps: false);
        using var readers = new StoreReaders(store, TimeProvider.System);

        var briefing = await readers.Briefings.ReadAsync(readers.Monitors.States(), new(), Newsroom.Day(11));

        Assert.Equal("new clash, new tariff, ongoing spies", Told(briefing));
    }

    [Fact]
    public async Task An_episode_that_was_under_way_at_the_first_refit_began_when_it_first_fired()
    {
        using var folder = new TempFolder();
        var store = await Newsroom.WriteAsync(folder.Path);
        var state = store.Monitors.ReadState(Newsroom.Monitor)!;
        var clash = state.Firing.Single(alert => alert.Id == "desk-clash");
        store.Journal.Append(Newsroom.Monitor, [new(1, TransitionKind.Fired, state.LastRefit!.Time, clash)]);
        store.Monitors.WriteState(state with { Firing = [clash], Sequence = 1 });
        using var readers = new StoreReaders(store, TimeProvider.System);

        var newest = await readers.Briefings.ReadAsync(readers.Monitors.States(), new(), null);
        var then = await readers.Alerts.DetailsAsync(clash.Id, Newsroom.Day(11));

        Assert.False(newest.Alerts[0].IsNew);
        Assert.Equal(new StepTally(Newsroom.Day(11), Critical: 0, Warning: 1), newest.Recent[^2]);
        Assert.Equal((Newsroom.Day(11), Severity.Warning), (then.History.Opening.Step, then.History.Alert.Severity));
    }

    [Theory]
    [InlineData("2024-03-02")]
    [InlineData("2024-03-07")]
    [InlineData("2024-03-13")]
    [InlineData("2199-12-31")]
    public async Task A_day_that_was_not_examined_is_never_called_quiet(string day)
    {
        var page = await Http.GetStringAsync($"/?at={day}");

        Assert.Contains("No monitor has examined this day", page);
        Assert.DoesNotContain("No warning", page);
        Assert.Equal(HttpStatusCode.NotFound, (await Http.GetAsync($"/api/alerts?at={day}")).StatusCode);
    }

    [Fact]
    public async Task Data_that_came_after_the_last_refit_is_not_called_quiet()
    {
        using var folder = new TempFolder();
        var store = await Newsroom.WriteAsync(folder.Path);
        store.Monitors.WriteState(store.Monitors.ReadState(Newsroom.Monitor)! with { Firing = [] });
        await using var served = await Served.StartAsync(store);
        Assert.Contains("Nothing in the newest data calls for a warning.", await served.Http.GetStringAsync("/"));

        await store.AddAsync(Newsroom.Feed, StoreFilling.Event(1, "2024-03-13", "ISL", "NOR", "19"));
        var page = await served.Http.GetStringAsync("/");

        Assert.Contains("Examined up to the end of 2024-03-12, received up to the end of 2024-03-13.", page);
        Assert.DoesNotContain("Nothing in the newest data", page);
    }

    [Fact]
    public async Task A_weekly_alert_is_not_shown_twice_and_joins_a_past_day_only_once_its_week_had_ended()
    {
        using var folder = new TempFolder();
        var store = await Newsroom.WriteAsync(folder.Path);
        var daily = store.Monitors.ReadState(Newsroom.Monitor)!;
        var weekly = daily.Firing.Single(alert => alert.Id == "desk-tariff") with
        {
            Id = "weeks-tariff",
            Monitor = "weeks",
            StepSize = StepSize.Week,
            Step = Newsroom.Day(11),
        };
        store.Monitors.WriteState(daily with
        {
            Monitor = daily.Monitor with { Name = "weeks", Calendar = new(StepSize.Week) },
            LastRefit = daily.LastRefit! with { Step = Newsroom.Day(11) },
            Firing = [weekly],
            Sequence = 0,
        });
        using var readers = new StoreReaders(store, TimeProvider.System);

        var newest = await readers.Briefings.ReadAsync(readers.Monitors.States(), new(), null);
        var monday = await readers.Briefings.ReadAsync(readers.Monitors.States(), new(), Newsroom.Day(11));

        Assert.EndsWith("ended spies, longer tariff", Told(newest));
        Assert.Equal(weekly.Id, Assert.Single(newest.OnMap().SelectMany(newest.RepeatsOf)).Id);
        Assert.DoesNotContain(newest.OnMap(), one => one.Alert.Id == weekly.Id);
        Assert.Equal("new clash, new tariff, ongoing spies", Told(monday));
    }

    [Fact]
    public async Task What_is_firing_is_still_shown_when_the_history_is_damaged()
    {
        using var folder = new TempFolder();
        var store = await Newsroom.WriteAsync(folder.Path);
        await File.WriteAllTextAsync(store.Journal.PathOf(Newsroom.Monitor, 0), "torn");
        await File.WriteAllTextAsync(store.Steps.PathOf(Newsroom.Monitor, Newsroom.Day(1)), "torn");
        await using var served = await Served.StartAsync(store);

        var page = await served.Http.GetStringAsync("/");

        Assert.Contains("“Soldiers clash at the border”", page);
        Assert.Contains("Earlier days cannot be read.", page);
        Assert.Equal(HttpStatusCode.InternalServerError, (await served.Http.GetAsync("/?at=2024-03-11")).StatusCode);
    }

    [Fact]
    public async Task A_muted_alert_is_shown_with_its_mute()
    {
        var muted = Assert.Single((await GetAsync<Briefing>("/api/briefing")).Alerts, one => one.Mute is not null);

        Assert.Equal("desk-muted", muted.Alert.Id);
        Assert.Contains("Uganda muted until 1 Jan 2199: known", await Http.GetStringAsync("/alerts/desk-muted"));
    }

    [Theory]
    [InlineData("BORDER soldier", "desk-clash")]
    [InlineData("icel", "desk-clash desk-old")]
    [InlineData("order", "")]
    public async Task The_history_is_searched_by_the_starts_of_words(string words, string found)
    {
        var history = await GetAsync<HistoryPage>($"/api/history?words={words}");

        Assert.Equal(found, string.Join(' ', history.Episodes.Select(episode => episode.Alert.Id)));
    }

    [Theory]
    [InlineData("/history?words=trawlers", "Found in hindsight", "It is back at its usual level.")]
    [InlineData("/alerts/desk-clash", "<strong>12</strong> reports", "to expect 0.5.", "a warning took 20.")]
    [InlineData("/alerts/desk-clash", "<strong>9</strong> sites", ">11 reports</a>", ">12 reports</a>")]
    [InlineData("/alerts/desk-clash", "Earlier episodes between Iceland and Norway", "“Trawlers seized")]
    [InlineData("/components/100", "no longer in the model", "“Trawlers seized in a fishing row”")]
    public async Task A_page_tells_an_alerts_grounds_its_past_and_its_end(string url, params string[] told)
    {
        var page = await Http.GetStringAsync(url);

        Assert.All(told, text => Assert.Contains(text, page));
    }

    [Theory]
    [InlineData("talks as south korea meets chilean envoys", "“Talks as South Korea meets Chilean envoys”")]
    [InlineData("new chili for norway and chinese cooks", "“New chili for Norway and Chinese cooks”")]
    [InlineData("us tells uk and nato to join us", "“US tells UK and NATO to join us”")]
    public void A_headline_gets_its_capitals_back(string headline, string quoted) =>
        Assert.Equal(quoted, Headlines.Quote(headline));

    [Fact]
    public async Task An_expectation_that_rests_on_almost_no_history_is_left_out()
    {
        var series = (await GetAsync<AlertHistory>("/api/alerts/desk-clash")).Alert.Series;

        Assert.Equal([null, null, null, null, null, 0.5], series.Take(6).Select(step => step.Expected));
    }

    [Theory]
    [InlineData("/api/alerts?format=csv")]
    [InlineData("/api/briefing?format=csv")]
    [InlineData("/api/history?format=csv")]
    [InlineData("/api/events?format=csv")]
    public async Task No_control_character_or_formula_reaches_a_table(string url)
    {
        var table = await Http.GetStringAsync(url);

        Assert.Contains(",'=cmd <img", table);
        Assert.DoesNotContain(table.ReplaceLineEndings(""), letter => char.IsControl(letter) || letter == '\u202e');
    }

    [Theory]
    [InlineData("/tools/bptf")]
    [InlineData("")]
    public async Task With_a_public_address_links_follow_it_whether_or_not_a_proxy_cuts_its_path(string prefix)
    {
        XNamespace atom = "http://www.w3.org/2005/Atom";
        await using var served = await Served.StartAsync(dashboard.NewsStore, "https://news.example/tools/bptf/");
        served.Http.DefaultRequestHeaders.Host = "news.example";

        var feed = XDocument.Parse(await served.Http.GetStringAsync($"{prefix}/alerts.atom?actor=ISL")).Root!;
        var entries = feed.Elements(atom + "entry").ToList();

        Assert.Equal("https://news.example/tools/bptf/alerts.atom?actor=ISL", feed.Element(atom + "id")!.Value);
        Assert.Equal(
            ["critical: “Soldiers clash at the border”", "warning: “Soldiers clash at the border”"],
            entries.Select(entry => entry.Element(atom + "title")!.Value));
        Assert.Equal(
            "https://news.example/tools/bptf/alerts/desk-clash",
            entries[0].Element(atom + "link")!.Attribute("href")!.Value);
        string[] paths = ["/", "/history", "/events", "/alerts/desk-clash", "/countries/ISL", "/heatmap", "/status"];
        foreach (var path in paths)
        {
            Assert.DoesNotMatch("(href|src)=\"/(?!tools/bptf/)", await served.Http.GetStringAsync(prefix + path));
        }
    }

    [Theory]
    [InlineData("news.example/bptf")]
    [InlineData("/bptf")]
    [InlineData("ftp://news.example")]
    [InlineData("https://news.example/?page=1")]
    [InlineData("https://me:secret@news.example")]
    [InlineData("https://news.example//elsewhere.example")]
    public void A_public_address_that_cannot_be_linked_to_is_refused(string url) =>
        Assert.Equal("publicUrl", Assert.Single(new WebOptions { PublicUrl = url }.Problems()).Key);

    [Fact]
    public async Task The_waiting_page_shows_the_pull_and_asks_nobody_to_start_what_is_running()
    {
        using var folder = new TempFolder();
        var store = Store.OpenOrCreate(folder.Path);
        var pull = new PullReport("gdelt2", "gdelt2", null, null, 0, 0, [], []) { Address = "https://feed.example/" };
        await using var served = await Served.StartAsync(store);
        Assert.Contains("no ingestor is running", await served.Http.GetStringAsync("/"));

        using var running = RunningRoles.Announce(store, RunningRoles.Ingestor);
        Assert.Contains("The service is waiting for its first export.", await served.Http.GetStringAsync("/"));

        store.Report("gdelt2", pull with { Error = "it refused the connection" });
        Assert.Contains("https://feed.example/ yet: it refused the connection", await served.Http.GetStringAsync("/"));

        store.Report("gdelt2", pull with { Backlog = Backlog.FirstPull, Planned = 30, Pending = 18 });
        Assert.Contains("<progress max=\"30\" value=\"12\"", await served.Http.GetStringAsync("/"));
    }

    [Fact]
    public async Task Every_listed_actor_has_a_place_and_pins_of_neighbours_do_not_hide_each_other()
    {
        var model = (await GetAsync<Briefing>("/api/briefing")).Alerts[0];
        string[] pairs = ["BEL-NLD", "BEL-LUX", "LUX-DEU", "FRA-BEL", "ZZ1-FRA", "NLD-DEU", "WSM-TON"];
        var alerts = pairs.Select(pair => model.Alert with { Pairs = [[.. pair.Split('-').Select(Actor.Parse)]] });

        var (_, marks) = MapLayout.Of([.. alerts.Select(alert => model with { Alert = alert })]);

        Assert.All(ActorDirectory.All.Concat(ActorDirectory.Former), listed => Assert.NotNull(Places.Of(listed.Actor)));
        Assert.Equal([1, 2, 3, 4, 6, 7], marks.Select(mark => mark.Number));
        Assert.All(marks, mark => Assert.Single(marks, other => (other.Pin - mark.Pin).Length() < 110));
        Assert.All(marks, mark => Assert.InRange(mark.Pin.X, 55, Places.Width - 55));
    }

    private static string Told(Briefing briefing) =>
        string.Join(", ", briefing.Alerts.Select(one => $"{one.Part.Word()} {one.Alert.Id.Split('-')[1]}"));

    private async Task<T> GetAsync<T>(string url) => (await Http.GetFromJsonAsync<T>(url, Bptf.Shared.Json.Options))!;
}
