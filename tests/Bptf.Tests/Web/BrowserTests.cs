using Bptf.Tests.Support;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Bptf.Tests.Web;

[Collection(nameof(DashboardFixture))]
public sealed class BrowserTests(DashboardFixture dashboard) : IAsyncLifetime
{
    private readonly List<string> _complaints = [];
    private IPlaywright? _playwright;
    private IBrowser? _browser;

    public ValueTask InitializeAsync() => default;

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? default);
        _playwright?.Dispose();
    }

    [Fact]
    public async Task An_analyst_goes_from_the_list_to_an_alert_its_evidence_and_its_component()
    {
        var page = await OpenAsync("/");

        await page.GetByLabel("Actor").FillAsync("Armenia");
        await page.Keyboard.PressAsync("Enter");
        await page.WaitForURLAsync(url => url.Contains("actor=Armenia"));
        await page.GetByRole(AriaRole.Link, new() { Name = "United Arab Emirates" }).ClickAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync("United Arab Emirates and Armenia");
        await Expect(page.Locator(".sources a").First).ToHaveAttributeAsync("href", dashboard.Firing.Evidence[0]);

        await page.Locator(".chart").First.Locator(".step").Last.HoverAsync();
        await Expect(page.Locator(".tip")).ToContainTextAsync($"Observed: {dashboard.Firing.Observed}");

        await page.Locator("h2 a").ClickAsync();
        await Expect(page.Locator(".bars caption")).ToHaveTextAsync(["Senders", "Receivers", "Actions"]);
        await Expect(page.Locator(".bars tr")).ToHaveCountAsync(30);
        await Expect(page.Locator(".chart rect.missing")).ToHaveCountAsync(1);
        Assert.Empty(_complaints);
    }

    [Theory]
    [InlineData(ColorScheme.Light, 1200)]
    [InlineData(ColorScheme.Dark, 380)]
    public async Task Every_page_is_accessible_and_fits_its_screen(ColorScheme scheme, int width)
    {
        var page = await OpenAsync("/", scheme, width);
        string[] paths =
        [
            "/", "/history", $"/alerts/{dashboard.Firing.Id}",
            "/components", $"/components/{dashboard.Firing.Component!.Id}",
            "/countries", "/countries/ARE", "/pairs/ARE/ARM", "/heatmap", "/heatmap?kind=conflict", "/status",
        ];

        foreach (var path in paths)
        {
            Assert.Equal(200, (await page.GotoAsync(path))!.Status);
            _complaints.AddRange(
                from violation in (await page.RunAxe()).Violations
                where violation.Impact is "serious" or "critical"
                select $"{path}: {violation.Id}: {violation.Nodes[0].Html}");
            Assert.Equal((path, width), (path, await page.EvaluateAsync<int>("document.documentElement.scrollWidth")));
        }

        Assert.True(_complaints is [], string.Join('\n', _complaints));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Markup_in_a_name_or_a_source_stays_text(bool asReport)
    {
        using var folder = new TempFolder();
        (await BptfProcess.RunAsync("report", "--out", folder["report.html"], "--data", dashboard.Store.Root))
            .Succeeded();

        var page =
            await OpenAsync(asReport ? new Uri(folder["report.html"]).AbsoluteUri : $"/alerts/{dashboard.Firing.Id}");

        await Expect(page.Locator(".lead").First).ToContainTextAsync(DashboardFixture.Markup);
        await Expect(page.Locator(".sources li").Nth(2)).ToHaveTextAsync(DashboardFixture.Markup);
        await Expect(page.Locator(".bars th", new() { HasText = DashboardFixture.Markup })).ToHaveCountAsync(
            asReport ? 0 : 1);
        await Expect(page.Locator("main img, main script, a[href^='javascript']")).ToHaveCountAsync(0);
        await Expect(page.Locator(".sources a")).ToHaveCountAsync(2);
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task The_chosen_theme_lasts_from_page_to_page()
    {
        var page = await OpenAsync("/");

        await page.GetByRole(AriaRole.Button, new() { Name = "Switch between light and dark" }).PressAsync("Enter");
        await page.GotoAsync("/status");

        await Expect(page.Locator("html")).ToHaveCSSAsync("color-scheme", "dark");
    }

    private async Task<IPage> OpenAsync(string url, ColorScheme scheme = ColorScheme.Light, int width = 1200)
    {
        var chromium = Repository.Program("google-chrome", "chromium", "chromium-browser");
        _playwright = await Playwright.CreateAsync();
        _browser =
            await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium, Args = ["--disable-quic"] });
        var site = dashboard.Http.BaseAddress!.AbsoluteUri;
        var page = await _browser.NewPageAsync(
            new() { BaseURL = site, ColorScheme = scheme, ViewportSize = new() { Width = width, Height = 800 } });
        page.Console += (_, message) =>
            _complaints.AddRange(message.Type is "error" or "warning" ? [message.Text] : []);
        page.PageError += (_, error) => _complaints.Add(error);
        page.Dialog += (_, dialog) => _complaints.Add($"A script ran: {dialog.Message}");
        page.Request += (_, request) => _complaints.AddRange(
            request.Url == url || (url[0] == '/' && request.Url.StartsWith(site, StringComparison.Ordinal))
                ? []
                : [request.Url]);
        await page.GotoAsync(url);
        return page;
    }
}
