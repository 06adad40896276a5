using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Bptf.Tests.Support;
using Bptf.Web;
using Deque.AxeCore.Commons;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Bptf.Tests.Web;

[Collection(nameof(DashboardFixture))]
public sealed class BrowserTests(DashboardFixture dashboard, Chromium chromium)
    : IClassFixture<Chromium>, IAsyncDisposable
{
    private const string LiveMarkup = "main img, main script, a[href^='javascript']";

    // Only the findings leave the browser: describing and sending all that passes is most of axe's work.
    private const string RunAxe = """
        async () => (await axe.run({ resultTypes: ["violations"], preload: false })).violations
            .filter(one => one.impact === "serious" || one.impact === "critical")
            .map(one => `${one.id}: ${one.nodes[0].html}`)
        """;

    private static readonly string Axe = new BundledAxeScriptProvider().GetScript();

    private readonly ConcurrentQueue<string> _complaints = [];
    private IPage? _page;

    public async ValueTask DisposeAsync() => await (_page?.CloseAsync() ?? Task.CompletedTask);

    [Fact]
    public async Task An_analyst_goes_from_the_list_to_an_alert_its_evidence_and_its_component()
    {
        var page = await NewPageAsync(dashboard.Trained.Url.AbsoluteUri);
        await page.GotoAsync("/");

        // Enter would race with the field's list of suggestions, which takes the key once it has opened.
        await page.GetByRole(AriaRole.Combobox, new() { Name = "Actor" }).FillAsync("Armenia");
        await page.GetByRole(AriaRole.Button, new() { Name = "Show" }).ClickAsync();
        await Expect(page).ToHaveURLAsync(new Regex("actor=Armenia"));
        await page.Locator(".alert").GetByRole(AriaRole.Link, new() { Name = "United Arab Emirates" }).ClickAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync("United Arab Emirates and Armenia");
        await Expect(page.Locator(".sources a").First).ToHaveAttributeAsync("href", dashboard.Firing.Evidence[0]);

        await page.WaitForLoadStateAsync();
        await page.Locator(".chart").First.Locator(".step").Last.HoverAsync();
        await Expect(page.Locator(".tip")).ToContainTextAsync($"Observed: {dashboard.Firing.Observed}");

        var component = dashboard.Firing.Component!;
        await page.Locator("h2 a").ClickAsync();
        await Expect(page).ToHaveURLAsync(new Regex("/components/"));
        await Expect(page.Locator(".bars caption")).ToHaveTextAsync(["Senders", "Receivers", "Actions"]);
        await Expect(page.Locator(".bars tr")).ToHaveCountAsync(
            component.Senders.Count + component.Receivers.Count + component.Actions.Count);
        await Expect(page.Locator(".chart rect.missing")).ToHaveCountAsync(1);
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task The_keyboard_goes_from_the_map_to_an_alert_to_a_days_articles_and_back_a_day()
    {
        var page = await NewPageAsync(dashboard.News.Url.AbsoluteUri);
        await page.GotoAsync("/");

        await page.Locator(".map a").First.PressAsync("Enter");
        await Expect(page.Locator("h1")).ToHaveTextAsync("“Soldiers clash at the border”");
        await page.WaitForLoadStateAsync();
        await page.Locator(".chart").First.Locator(".step").Last.PressAsync("ArrowLeft");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Iceland and Norway: 11 Mar 2024");
        await Expect(page.Locator(".articles > li")).ToContainTextAsync(["Shots fired near the border"]);

        await page.GetByRole(AriaRole.Link, new() { Name = "Previous day" }).PressAsync("Enter");
        await Expect(page.Locator(".summary")).ToHaveTextAsync("There are no such events.");
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task Relations_follow_the_warnings_and_a_group_on_the_map_leads_to_its_actors()
    {
        var page = await NewPageAsync(dashboard.Relations.Url.AbsoluteUri);
        await page.GotoAsync("/");

        await Expect(page.Locator(".part-of")).ToHaveTextAsync(["Critical", "New", "Going on", "Relations of the day"]);
        await Expect(page.Locator(".group[data-alert='desk-summit'] .member")).ToHaveCountAsync(5);
        await page.Locator(".map a[data-alert='desk-summit']").PressAsync("Enter");

        await Expect(page.Locator(".actors th")).ToHaveTextAsync(["Kenya", "Ghana", "Morocco", "Nigeria", "Egypt"]);
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task Behind_nginx_under_a_path_a_phone_goes_from_the_map_to_the_articles_and_back_a_day()
    {
        using var nginx = new Nginx();
        await using var served = await Served.StartAsync(dashboard.NewsStore, nginx.PublicUrl);
        await nginx.StartAsync(served.Url);
        var page = await NewPageAsync(nginx.PublicUrl + "/", ColorScheme.Dark, width: 380);
        await page.GotoAsync("");

        await page.Locator(".map a circle").First.ClickAsync(new() { Position = new() { X = 10, Y = 3 } });
        await Expect(page.Locator("h1")).ToHaveTextAsync("“Soldiers clash at the border”");
        await page.Locator(".chart").First.Locator(".step").Last.ClickAsync();
        await Expect(page.Locator(".summary")).ToContainTextAsync("5 events from 1 article");
        await Expect(page.Locator(".articles summary")).ToHaveTextAsync("2 copies");
        await page.GetByRole(AriaRole.Link, new() { Name = "That day's briefing" }).ClickAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync("Tuesday 12 March 2024");
        await page.GetByRole(AriaRole.Link, new() { Name = "Previous day" }).ClickAsync();

        await Expect(page).ToHaveURLAsync($"{nginx.PublicUrl}/?monitor=desk&at=2024-03-11");
        await Expect(page.Locator(".part-of")).ToHaveTextAsync(["New", "Going on"]);
        await ExamineAsync(page, "the briefing behind nginx");
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task Every_page_is_accessible_fits_its_screen_and_keeps_markup_as_text()
    {
        var page = await NewPageAsync("http://127.0.0.1:");
        string[] withMarkup =
            ["/", "/history", "/alerts/desk-hostile", "/events", "/pairs/PRT/ESP", "/components/105", "/status"];
        string[] fitted =
        [
            $"/alerts/{dashboard.Firing.Id}", "/components", $"/components/{dashboard.Firing.Component!.Id}",
            "/countries", "/countries/ARE", "/heatmap", "/heatmap?kind=conflict",
        ];

        foreach (var path in withMarkup)
        {
            Assert.Equal(200, (await page.GotoAsync(new Uri(dashboard.News.Url, path).AbsoluteUri))!.Status);
            Assert.Contains(DashboardFixture.Markup, await page.InnerTextAsync("main"));
            await ExamineAsync(page, path);
        }

        foreach (var path in new[] { "/", "/alerts/desk-pact", "/history?only=relations" })
        {
            Assert.Equal(200, (await page.GotoAsync(new Uri(dashboard.Relations.Url, path).AbsoluteUri))!.Status);
            Assert.Contains(DashboardFixture.Markup, await page.InnerTextAsync("main"));
            await ExamineAsync(page, $"{path} with relations");
        }

        foreach (var path in fitted)
        {
            Assert.Equal(200, (await page.GotoAsync(new Uri(dashboard.Trained.Url, path).AbsoluteUri))!.Status);
            await ExamineAsync(page, path);
        }

        Assert.True(_complaints.IsEmpty, string.Join('\n', _complaints));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Markup_in_a_name_or_a_source_stays_text(bool asReport)
    {
        using var folder = new TempFolder();
        var url = new Uri(dashboard.Trained.Url, $"/alerts/{dashboard.Firing.Id}");
        if (asReport)
        {
            var file = folder["report.html"];
            (await BptfProcess.RunAsync("report", "--out", file, "--data", dashboard.Store.Root)).Succeeded();
            url = new(file);
        }

        var page = await NewPageAsync(asReport ? url.AbsoluteUri : dashboard.Trained.Url.AbsoluteUri);
        await page.GotoAsync(url.AbsoluteUri);

        var sources = page.Locator(".sources").First;
        await Expect(page.Locator(".lead").First).ToContainTextAsync(DashboardFixture.Markup);
        await Expect(sources.Locator("li").Nth(2)).ToHaveTextAsync(DashboardFixture.Markup);
        await Expect(page.Locator(".bars th", new() { HasText = DashboardFixture.Markup }))
            .ToHaveCountAsync(asReport ? 0 : 1);
        await Expect(page.Locator(LiveMarkup)).ToHaveCountAsync(0);
        await Expect(sources.Locator("a")).ToHaveCountAsync(2);
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task The_map_of_a_report_leads_to_the_alerts_in_it()
    {
        using var folder = new TempFolder();
        var store = dashboard.NewsStore;
        var report = await StaticReport.RenderAsync(store, store.Monitors.ReadStates(), DateTimeOffset.UtcNow);
        var url = new Uri(folder.Write("report.html", report)).AbsoluteUri;
        var page = await NewPageAsync(url);
        await page.GotoAsync(url);

        await page.Locator(".map a").Nth(1).PressAsync("Enter");

        await Expect(page.Locator(":target")).ToContainTextAsync(DashboardFixture.Markup);
        await Expect(page.Locator("a[href^='/']")).ToHaveCountAsync(0);
        await ExamineAsync(page, "the report");
        Assert.True(_complaints.IsEmpty, string.Join('\n', _complaints));
    }

    [Fact]
    public async Task The_chosen_theme_lasts_from_page_to_page()
    {
        var page = await NewPageAsync(dashboard.News.Url.AbsoluteUri);
        await page.GotoAsync("/");

        await page.GetByRole(AriaRole.Button, new() { Name = "Switch between light and dark" }).PressAsync("Enter");
        await page.GotoAsync("/status");

        await Expect(page.Locator("html")).ToHaveCSSAsync("color-scheme", "dark");
    }

    /// <summary>Looks at the open page on a light desktop and on a dark phone.</summary>
    private async Task ExamineAsync(IPage page, string name)
    {
        await page.WaitForLoadStateAsync();
        await page.EvaluateAsync(Axe);
        foreach (var (scheme, width) in new[] { (ColorScheme.Light, 1200), (ColorScheme.Dark, 380) })
        {
            await page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await page.SetViewportSizeAsync(width, 800);
            foreach (var finding in await page.EvaluateAsync<string[]>(RunAxe))
            {
                _complaints.Enqueue($"{name}, {scheme}: {finding}");
            }

            Assert.Equal((name, width), (name, await page.EvaluateAsync<int>("document.documentElement.scrollWidth")));
        }

        Assert.Equal((name, 0), (name, await page.Locator(LiveMarkup).CountAsync()));
    }

    private async Task<IPage> NewPageAsync(string site, ColorScheme scheme = ColorScheme.Light, int width = 1200) =>
        _page = await chromium.NewPageAsync(site, _complaints, scheme, width);
}
