using System.Text;
using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Web.Hosting;
using Bptf.Web.Queries;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace Bptf.Web.Api;

/// <summary>The read-only JSON API, its OpenAPI document, and the Atom feed.</summary>
internal static class ApiEndpoints
{
    private enum Format
    {
        Json,
        Csv,
    }

    public static IServiceCollection AddApi(this IServiceCollection services) => services
        .ConfigureHttpJsonOptions(http => Json.Configure(http.SerializerOptions))
        .AddOpenApi(options => options
            .AddDocumentTransformer((document, context, _) =>
            {
                Describe(document, context.ApplicationServices.GetRequiredService<WebOptions>());
                return Task.CompletedTask;
            })
            .AddSchemaTransformer((schema, context, _) =>
            {
                schema.Type = context.JsonTypeInfo.Type == typeof(Actor) ? JsonSchemaType.String : schema.Type;
                return Task.CompletedTask;
            }));

    public static void MapApi(this IEndpointRouteBuilder app, StoreReaders readers, WebOptions options)
    {
        var api = app.MapGroup("/api").WithTags("Bptf").ProducesProblem(400);
        MapAlerts(api, readers);
        MapComponents(api, readers);
        MapCounts(api, readers);
        api.MapGet("/status", readers.Status.ReadAsync)
            .WithSummary("What the store holds and lacks, and how the workers are doing.");

        app.MapOpenApi();
        app.MapGet("/alerts.atom", async ([AsParameters] AlertQuery query, HttpRequest request) =>
        {
            var filter = query.ToFilter();
            var transitions = await readers.Journal.TransitionsAsync(filter.Monitor);
            var root = options.PublicRoot() ?? new Uri(new Uri(request.GetEncodedUrl()), "/");
            var self = new Uri(root, "alerts.atom" + request.QueryString);
            var wanted = transitions.Where(one => filter.Matches(one.Alert));
            return Results.Bytes(AtomFeed.Of(wanted, readers.Monitors.Mutes(), root, self), AtomFeed.ContentType);
        }).ExcludeFromDescription();
    }

    private static void Describe(OpenApiDocument document, WebOptions options)
    {
        document.Info = new()
        {
            Title = "Bptf",
            Version = "1",
            Description = "Read-only. Where a route takes format=csv, it answers with a table.",
        };
        if (options.PublicRoot() is { } root)
        {
            document.Servers = [new() { Url = root.AbsoluteUri.TrimEnd('/') }];
        }
    }

    private static void MapAlerts(RouteGroupBuilder api, StoreReaders readers)
    {
        api.MapGet("/alerts", async ([AsParameters] AlertQuery query, string? at, string? format) =>
        {
            var alerts = Parameters.Date("at", at) is { } day
                ? await readers.Briefings.FiringAsync(query.ToFilter(), day)
                : readers.Monitors.Firing(query.ToFilter());
            return Answer(new AlertList(alerts), format, Csv.Of, "alerts");
        }).Produces<AlertList>().ProducesProblem(404)
            .WithSummary("The alerts that are firing, or that were at a date, in Gini order.");

        api.MapGet("/briefing", async ([AsParameters] AlertQuery query, string? at, string? format) =>
        {
            var filter = query.ToFilter();
            var states = readers.Monitors.States(filter.Monitor);
            var briefing = await readers.Briefings.ReadAsync(states, filter, Parameters.Date("at", at));
            return Answer(briefing, format, Csv.Of, "briefing");
        }).Produces<Briefing>().ProducesProblem(404)
            .WithSummary("The warnings, relations and standing tensions of the newest step, or at a date.");

        api.MapGet("/alerts/{id}", async (string id, string? at, string? format) =>
        {
            var history = await readers.Alerts.ReadAsync(id, Parameters.Date("at", at));
            return Answer(history, format, Csv.Of, "alert");
        }).Produces<AlertHistory>().ProducesProblem(404)
            .WithSummary("One alert, firing or not, and its transitions.");

        api.MapGet("/history", async ([AsParameters] AlertQuery query, string? page, string? format) =>
        {
            var history = await readers.Journal.HistoryAsync(query.ToFilter(), Parameters.Number("page", page) ?? 1);
            return Answer(history, format, Csv.Of, "history");
        }).Produces<HistoryPage>().WithSummary("All alerts with their transitions, the latest first.");
    }

    private static void MapComponents(RouteGroupBuilder api, StoreReaders readers)
    {
        api.MapGet("/components", async (string? monitor, string? format) =>
        {
            var components = await readers.Monitors.ComponentsAsync(readers.Monitors.Choose(monitor));
            return Answer(components, format, Csv.Of, "components");
        }).Produces<ComponentList>().WithSummary("A monitor's components, in Gini order.");

        api.MapGet("/components/{id}", async (string id, string? monitor, string? format) =>
        {
            var state = readers.Monitors.Choose(monitor);
            var found = await readers.Alerts.ComponentAsync(state, Parameters.ComponentId(id));
            return Answer(found.Component, format, Csv.Of, "component");
        }).Produces<ComponentSummary>().ProducesProblem(404)
            .WithSummary("One component of the model, or of an alert that has ended.");
    }

    private static void MapCounts(RouteGroupBuilder api, StoreReaders readers)
    {
        api.MapGet("/counts", async (string? actor, string? other, string? monitor, string? format) =>
        {
            var series = await readers.Counts.SeriesAsync(
                readers.Monitors.Choose(monitor), Parameters.Actor("actor", actor), Parameters.Actor("other", other));
            return Answer(series, format, Csv.Of, "counts");
        }).Produces<CountSeries>().WithSummary("The events of all actors, of one, or between two, by step and kind.");

        api.MapGet("/heatmap", async (string? step, string? kind, string? monitor, string? format) =>
        {
            var map = await readers.Counts.HeatMapAsync(readers.Monitors.Choose(monitor), step, kind);
            return Answer(map, format, Csv.Of, "heatmap");
        }).Produces<HeatMap>()
            .WithSummary("One step's events by sender and receiver. The kind is all, cooperation or conflict.");

        api.MapGet("/events", async ([AsParameters] EventQuery query, string? format) =>
        {
            // A table is for keeping, so it holds every page unless one is asked for.
            var page = Parameters.Number("page", query.Page) ?? (IsCsv(format) ? null : 1);
            var events = await readers.Events.ReadAsync(await readers.Events.ScopeAsync(query), page);
            return Answer(events, format, Csv.Of, "events");
        }).Produces<EventPage>().ProducesProblem(404)
            .WithSummary("The articles behind the counts of up to 31 days, with copies as one, and their actions.");
    }

    private static bool IsCsv(string? format) => Parameters.Choice<Format>("format", format) == Format.Csv;

    private static IResult Answer<T>(T value, string? format, Func<T, string> table, string name)
    {
        if (!IsCsv(format))
        {
            return Results.Json(value, Json.Options);
        }

        // The mark at the start makes spreadsheets read the names as UTF-8.
        var content = Encoding.UTF8.GetBytes('\uFEFF' + table(value));
        return Results.File(content, "text/csv; charset=utf-8", $"bptf-{name}.csv");
    }
}
