using System.Net.Http.Json;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Tests.Support;
using Bptf.Web;
using Bptf.Web.Queries;

namespace Bptf.Tests.Web;

[Collection(nameof(DashboardFixture))]
public sealed class EventTests(DashboardFixture dashboard)
{
    [Fact]
    public async Task Copies_fold_into_one_article_and_events_without_a_source_are_still_counted()
    {
        var page = await GetAsync(dashboard.News, "alert=desk-clash");

        Assert.Equal((5, 1), (page.Events, page.Articles));
        Assert.Equal(
            [(Newsroom.Clash, 3, "ISL Fight 3, NOR Fight 1"), (null, 0, "NOR Fight 1")],
            page.Groups.Select(group => (
                group.Headline,
                group.Sources.Count,
                string.Join(", ", group.Actions.Select(one => $"{one.Sender} {one.Name} {one.Events}")))));
    }

    [Theory]
    [InlineData("", 8)]
    [InlineData("actor=Norway&other=ISL", 6)]
    [InlineData("actor=NOR&kind=cooperation", 1)]
    [InlineData("from=2024-03-11&to=2024-03-12&words=border", 7)]
    [InlineData("from=2024-03-07", 0)]
    [InlineData("feed=news&from=2024-03-03&actor=CHL", 45)]
    public async Task Events_can_be_filtered(string query, long events) =>
        Assert.Equal(events, (await GetAsync(dashboard.News, query)).Events);

    [Fact]
    public async Task Pages_hold_each_article_once_and_the_table_holds_them_all()
    {
        var first = await GetAsync(dashboard.News, "from=2024-03-03");
        var second = await GetAsync(dashboard.News, "from=2024-03-03&page=2");
        var table = await dashboard.News.Http.GetStringAsync("/api/events?from=2024-03-03&format=csv");

        Assert.Equal((2, 40, 6), (first.Pages, first.Groups.Count, second.Groups.Count));
        Assert.Equal(46, first.Groups.Concat(second.Groups).DistinctBy(group => group.Sources[0]).Count());
        Assert.Equal(1 + 46, table.TrimEnd().Split('\n').Length);
    }

    [Fact]
    public async Task The_evidence_of_each_bar_of_an_alert_adds_up_to_the_bar()
    {
        var alert = dashboard.Firing;

        Assert.NotEmpty(alert.Series);
        foreach (var bar in alert.Series)
        {
            var page = await GetAsync(dashboard.Trained, $"alert={alert.Id}&from={bar.Step.Iso()}");
            Assert.Equal(bar.Observed, page.CoveredDays == 0 ? null : page.Events);
        }
    }

    [Fact]
    public async Task A_corrected_cell_of_a_table_counts_once_and_needs_no_monitor()
    {
        using var folder = new TempFolder();
        var store = Store.OpenOrCreate(folder.Path);
        var cell = StoreFilling.Event(null, "2024-03-01", "ISL", "NOR", "19", 7) with { Url = "a citation" };
        await store.AddAsync("table", cell);
        await store.AddAsync("table", cell with { Count = 4, Revision = 1 });

        Assert.Equal(4, (await EventSearch.RunAsync(store, new())).Events);
    }

    [Fact]
    public async Task A_bad_flag_is_named_as_a_flag()
    {
        var query = new EventQuery { From = "2024-03-01", To = "2024-04-01" };

        var error = await Assert.ThrowsAsync<UsageException>(() => EventSearch.RunAsync(dashboard.NewsStore, query));

        Assert.Equal("--to must be a day from 2024-03-01 to 2024-03-31.", error.Message);
    }

    private static async Task<EventPage> GetAsync(Served served, string query) =>
        (await served.Http.GetFromJsonAsync<EventPage>($"/api/events?{query}", Bptf.Shared.Json.Options))!;
}
