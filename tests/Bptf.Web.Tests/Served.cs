using Bptf.Storage;
using Bptf.Web;
using Bptf.Web.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Bptf.Tests.Web;

/// <summary>A store's dashboard in this process, which costs far less than one of its own.</summary>
public sealed class Served : IAsyncDisposable
{
    private readonly WebApplication _app;

    private Served(WebApplication app)
    {
        _app = app;
        Http = new() { BaseAddress = new(app.Urls.Single()), Timeout = TimeSpan.FromMinutes(5) };
    }

    public HttpClient Http { get; }

    public Uri Url => Http.BaseAddress!;

    public static async Task<Served> StartAsync(Store store, string? publicUrl = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.AddWorkerEndpoints(new() { Urls = "http://127.0.0.1:0", PublicUrl = publicUrl }, hasDashboard: true);
        builder.Services.AddSingleton(store).AddSingleton(TimeProvider.System).AddDashboard();
        var app = builder.Build();
        app.MapWorkerEndpoints();
        app.MapDashboard();
        await app.StartAsync();
        return new(app);
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await _app.StopAsync();
        await _app.DisposeAsync();
    }
}
