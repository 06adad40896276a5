using System.Collections.Concurrent;
using Bptf.Tests.Support;
using Microsoft.Playwright;

namespace Bptf.Tests.Web;

/// <summary>One browser for all tests of a class, since starting it costs more than most of them.</summary>
public sealed class Chromium : IAsyncDisposable
{
    /// <summary>This only ends a test that hangs. Playwright's own limits are within reach of a busy machine.</summary>
    private const int PatienceMilliseconds = 180_000;

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    /// <param name="site">The only place that the page may load anything from.</param>
    /// <param name="complaints">Gets its errors, its dialogs, and its requests to anywhere else.</param>
    public async Task<IPage> NewPageAsync(
        string site, ConcurrentQueue<string> complaints, ColorScheme scheme, int width)
    {
        var program = Repository.Program("google-chrome", "chromium", "chromium-browser");
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = program, Args = ["--disable-quic"], Timeout = PatienceMilliseconds });
        Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);

        var page = await _browser.NewPageAsync(new()
        {
            BaseURL = site,
            ColorScheme = scheme,
            ViewportSize = new() { Width = width, Height = 800 },
            IgnoreHTTPSErrors = true,
        });
        page.SetDefaultTimeout(PatienceMilliseconds);
        page.PageError += (_, error) => complaints.Enqueue(error);
        page.Dialog += (_, dialog) => complaints.Enqueue($"A script ran: {dialog.Message}");
        page.Console += (_, message) =>
        {
            if (message.Type is "error" or "warning")
            {
                complaints.Enqueue(message.Text);
            }
        };
        page.Request += (_, request) =>
        {
            if (!request.Url.StartsWith(site, StringComparison.Ordinal))
            {
                complaints.Enqueue($"It asked for {request.Url}");
            }
        };
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? default);
        _playwright?.Dispose();
    }
}
