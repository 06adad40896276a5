using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Xml.Linq;
using Bptf.Tests.Support;
using Bptf.Tests.Trainer;

namespace Bptf.Tests.Web;

[Collection(nameof(DashboardFixture))]
public sealed class ApiTests(DashboardFixture dashboard)
{
    private HttpClient Http => dashboard.Trained.Http;

    [Theory]
    [InlineData("actor=arm&severity=&monitor=watch", 1)]
    [InlineData("actor=FRA", 0)]
    [InlineData("severity=info", 0)]
    public async Task Alerts_can_be_filtered(string query, int count) =>
        Assert.Equal(count, (await GetAsync($"/api/alerts?{query}")).GetProperty("alerts").GetArrayLength());

    [Fact]
    public async Task A_resolved_alert_keeps_its_page_and_its_transitions()
    {
        var episode = (await GetAsync($"/api/history?actor={World.Country(4)}")).GetProperty("episodes")[0];

        var whole = await GetAsync($"/api/alerts/{episode.GetProperty("alert").GetProperty("id")}");

        Assert.Equal(
            ["fired", "resolved"],
            whole.GetProperty("transitions").EnumerateArray().Select(t => $"{t.GetProperty("kind")}"));
        Assert.NotEqual(0, whole.GetProperty("alert").GetProperty("evidence").GetArrayLength());
    }

    [Fact]
    public async Task Counts_and_the_heat_map_add_up_to_the_stored_cells()
    {
        var cells = (await dashboard.Store.AllCountsAsync(World.Feed))
            .FindAll(cell => cell.Key.Date == World.Day(29) && cell.Key.Action >= 15);
        long Sum(params string[] pairs) =>
            cells.Where(c => pairs.Contains($"{c.Key.Sender}{c.Key.Receiver}")).Sum(c => c.Count);

        var steps = (await GetAsync("/api/counts?actor=ARM&other=ARE")).GetProperty("steps");
        var heat = await Http.GetStringAsync("/api/heatmap?kind=conflict&format=csv");

        Assert.Equal(Sum("AREARM", "ARMARE"), steps[29].GetProperty("materialConflict").GetInt64());
        Assert.Equal("""{"step":"2024-01-13"}""", steps[12].GetRawText());
        Assert.Equal(
            dashboard.Firing.PairCounts[0].Observed,
            heat.Split('\n').Where(row => row.Contains("ARE") && row.Contains("ARM")).Sum(
                row => long.Parse(row.Split(',')[3], provider: null)));
    }

    [Theory]
    [InlineData("/api/alerts?severity=grave", "severity")]
    [InlineData("/api/alerts?monitor=../other", "monitor")]
    [InlineData("/api/alerts?format=xml", "format")]
    [InlineData("/api/history?page=0", "page")]
    [InlineData("/api/components/first", "id")]
    [InlineData("/api/heatmap?step=13-06-2025", "step")]
    [InlineData("/api/events?kind=war", "kind")]
    [InlineData("/api/events?feed=../other", "feed")]
    [InlineData("/events?from=2024-01-02&to=2024-01-01", "to")]
    [InlineData("/?at=yesterday", "at")]
    [InlineData("/?actor=Atlantis", "actor")]
    [InlineData("/pairs/FRA/FRA", "other")]
    public async Task A_bad_parameter_gets_a_400_that_names_it(string url, string parameter)
    {
        using var response = await Http.GetAsync(url);

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Matches($"parameter \\S+{parameter}\\S+ must", await response.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("/alerts/watch-none")]
    [InlineData("/api/components/999")]
    [InlineData("/api/events?alert=watch-none")]
    [InlineData("/nowhere")]
    public async Task What_is_not_there_gets_a_404(string url) =>
        Assert.Equal(HttpStatusCode.NotFound, (await Http.GetAsync(url)).StatusCode);

    [Fact]
    public async Task Text_that_a_spreadsheet_would_run_is_marked_as_text() =>
        Assert.Matches(",\"?'=1\\+1 Reports", await Http.GetStringAsync("/api/alerts?format=csv"));

    [Fact]
    public async Task Every_route_in_the_OpenAPI_document_answers()
    {
        var paths = (await GetAsync("/openapi/v1.json")).GetProperty("paths")
            .EnumerateObject().Select(path => path.Name).ToList();

        Assert.Equal(10, paths.Count);
        foreach (var path in paths)
        {
            var url = path.Replace(
                "{id}", path.Contains("alerts") ? dashboard.Firing.Id : $"{dashboard.Firing.Component!.Id}");
            Assert.Equal(JsonValueKind.Object, (await GetAsync(url)).ValueKind);
            Assert.Contains(",", await Http.GetStringAsync(url + "?format=csv"));
        }
    }

    [Fact]
    public async Task The_Atom_feed_has_an_entry_for_each_transition()
    {
        XNamespace atom = "http://www.w3.org/2005/Atom";
        var feed = XDocument.Parse(await Http.GetStringAsync("/alerts.atom"));

        Assert.Equal(
            dashboard.Store.Journal.Read(dashboard.Store.Monitors.ReadState("watch")!).Reverse()
                .Where(t => !t.Alert.Hindsight).Select(t => $"urn:bptf:alert:{t.MessageId}"),
            feed.Root!.Elements(atom + "entry").Select(entry => entry.Element(atom + "id")!.Value));
    }

    [Fact]
    public async Task Pages_have_a_content_security_policy_and_refuse_another_sites_name()
    {
        using var rebound = new HttpRequestMessage(HttpMethod.Get, "/") { Headers = { Host = "other.example" } };

        Assert.StartsWith(
            "default-src 'none'", (await Http.GetAsync("/")).Headers.GetValues("Content-Security-Policy").Single());
        Assert.Equal(HttpStatusCode.BadRequest, (await Http.SendAsync(rebound)).StatusCode);
    }

    private Task<JsonElement> GetAsync(string url) => Http.GetFromJsonAsync<JsonElement>(url);
}
