using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Web.Api;
using Bptf.Web.Hosting;
using Bptf.Web.Pages;
using Bptf.Web.Parts;
using Bptf.Web.Queries;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Bptf.Web;

public static class Dashboard
{
    /// <summary>Adds the pages and the API. They need a store, which they only read, and a clock.</summary>
    public static IServiceCollection AddDashboard(this IServiceCollection services) => services
        .AddSingleton<StoreReaders>()
        .AddSingleton<PageEndpoints>()
        .AddSingleton<IStartupFilter, PathPrefix>()
        .AddHostedService<CacheWarmer>()
        .AddApi();

    public static void MapDashboard(this WebApplication app)
    {
        var pages = app.Services.GetRequiredService<PageEndpoints>();
        var store = app.Services.GetRequiredService<Store>();
        app.Use((http, next) => ExplainFailureAsync(http, next, pages, store));
        app.MapApi(app.Services.GetRequiredService<StoreReaders>(), app.Services.GetRequiredService<WebOptions>());
        pages.Map(app.MapGroup("").ExcludeFromDescription());
        foreach (var (name, type) in EmbeddedAssets.Served)
        {
            app.MapGet($"/assets/{name}", () => Results.Text(EmbeddedAssets.Read(name), type)).ExcludeFromDescription();
        }
    }

    private static async Task ExplainFailureAsync(
        HttpContext http, RequestDelegate next, PageEndpoints pages, Store store)
    {
        try
        {
            if (http.GetEndpoint() is null)
            {
                throw RequestException.NotFound("There is no such page.");
            }

            await next(http);
        }
        catch (Exception error)
            when (!http.Response.HasStarted && (error is RequestException || BptfException.IsExpected(error)))
        {
            var status = (error as RequestException)?.Status ?? 500;
            var message = error.Message.Replace(store.Root + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
            var answer = http.Request.Path.StartsWithSegments("/api")
                ? Results.Problem(message, statusCode: status)
                : await pages.FailureAsync(status, message);
            await answer.ExecuteAsync(http);
        }
    }
}
