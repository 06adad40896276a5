using Bptf.Shared.Cameo;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Web.Api;
using Bptf.Web.Hosting;
using Bptf.Web.Parts;
using Bptf.Web.Queries;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Bptf.Web.Pages;

/// <summary>Gathers what each page shows. The pages themselves read nothing.</summary>
internal sealed class PageEndpoints(Store store, StoreReaders readers, WebOptions options, TimeProvider time)
{
    private const string ContentType = "text/html; charset=utf-8";

    private IReadOnlyList<string> Monitors => store.Monitors.Names();

    private MuteList Mutes => readers.Monitors.Mutes();

    public void Map(IEndpointRouteBuilder app)
    {
        app.MapGet("/", BriefingAsync);
        app.MapGet("/alerts/{id}", AlertAsync);
        app.MapGet("/history", HistoryAsync);
        app.MapGet("/events", EventsAsync);
        app.MapGet("/components", ComponentsAsync);
        app.MapGet("/components/{id}", ComponentAsync);
        app.MapGet("/countries", (string? monitor) => CountsAsync(monitor, null, null));
        app.MapGet("/countries/{actor}", (string actor, string? monitor) =>
            CountsAsync(monitor, Parameters.RequiredActor("actor", actor), null));
        app.MapGet("/pairs/{actor}/{other}", (string actor, string other, string? monitor) =>
            CountsAsync(monitor, Parameters.RequiredActor("actor", actor), Parameters.RequiredActor("other", other)));
        app.MapGet("/heatmap", HeatMapAsync);
        app.MapGet("/status", StatusAsync);
    }

    public Task<IResult> FailureAsync(int code, string message) =>
        PageAsync<FailurePage>(new { Code = code, Message = message }, code);

    private async Task<IResult> BriefingAsync([AsParameters] AlertQuery query, string? at)
    {
        var filter = query.ToFilter();
        var day = Parameters.Date("at", at);
        var states = readers.Monitors.States(filter.Monitor);
        if (states.All(state => state.LastRefit is null))
        {
            return await WaitingAsync();
        }

        var briefing = await readers.Briefings.ReadAsync(states, filter, day);
        return await PageAsync<BriefingPage>(new { Monitors, Filter = filter, Briefing = briefing });
    }

    private async Task<IResult> AlertAsync(string id, string? at) =>
        await PageAsync<AlertPage>(new { Details = await readers.Alerts.DetailsAsync(id, Parameters.Date("at", at)) });

    private async Task<IResult> HistoryAsync([AsParameters] AlertQuery query, string? page)
    {
        var filter = query.ToFilter();
        var histories = new Dictionary<AlertGroup, HistoryPage>();
        foreach (var group in Enum.GetValues<AlertGroup>())
        {
            histories[group] =
                await readers.Journal.HistoryAsync(filter with { Only = group }, Parameters.Number("page", page) ?? 1);
        }

        // Every step has several relations, so they are listed apart, and first only where no warning is found.
        var onlyRelations = histories[AlertGroup.Warnings].Total == 0 && histories[AlertGroup.Relations].Total > 0;
        var shown = filter.Only ?? (onlyRelations ? AlertGroup.Relations : AlertGroup.Warnings);
        return await PageAsync<AlertHistoryPage>(
            new { Monitors, Mutes, Filter = filter with { Only = shown }, Histories = histories });
    }

    private async Task<IResult> EventsAsync([AsParameters] EventQuery query)
    {
        if (store.Feeds().Count == 0)
        {
            return await WaitingAsync();
        }

        var scope = await readers.Events.ScopeAsync(query);
        var events = await readers.Events.ReadAsync(scope, Parameters.Number("page", query.Page) ?? 1);
        var (before, after) = readers.Events.Neighbours(scope);
        return await PageAsync<EventsPage>(
            new { Monitors, Query = query, Scope = scope, Events = events, Before = before, After = after });
    }

    private Task<IResult> ComponentsAsync(string? monitor) => ForMonitorAsync(monitor, async state =>
    {
        var list = await readers.Monitors.ComponentsAsync(state);
        return await PageAsync<ComponentsPage>(new { Monitors, State = state, List = list });
    });

    private Task<IResult> ComponentAsync(string id, string? monitor) => ForMonitorAsync(monitor, async state =>
    {
        var (component, keptBy) = await readers.Alerts.ComponentAsync(state, Parameters.ComponentId(id));
        var list = await readers.Monitors.ComponentsAsync(state);
        return await PageAsync<ComponentPage>(
            new { Mutes, State = state, Component = component, KeptBy = keptBy, List = list });
    });

    private Task<IResult> CountsAsync(string? monitor, Actor? actor, Actor? other)
    {
        if (other is not null && other == actor)
        {
            throw RequestException.Bad("other", "another actor than the first");
        }

        return ForMonitorAsync(monitor, async state => await PageAsync<CountsPage>(new
        {
            Monitors,
            Mutes,
            Actors = new[] { actor, other }.OfType<Actor>().ToArray(),
            State = state,
            Series = await readers.Counts.SeriesAsync(state, actor, other),
            List = await readers.Monitors.ComponentsAsync(state),
        }));
    }

    private Task<IResult> HeatMapAsync(string? monitor, string? step, string? kind) =>
        ForMonitorAsync(monitor, async state =>
        {
            var map = await readers.Counts.HeatMapAsync(state, step, kind);
            return await PageAsync<HeatMapPage>(new { Monitors, Map = map });
        });

    private async Task<IResult> StatusAsync(string? year)
    {
        var chosen = Parameters.Number("year", year);
        var status = await readers.Status.ReadAsync();
        var coverage = status.Feeds.Where(feed => feed.CoveredDays > 0)
            .ToDictionary(feed => feed.Name, feed => store.Coverage.Read(feed.Name));
        return await PageAsync<StatusPage>(new { Mutes, Status = status, Coverage = coverage, Year = chosen });
    }

    private Task<IResult> ForMonitorAsync(string? monitor, Func<MonitorState, Task<IResult>> page) =>
        readers.Monitors.States(monitor).Count == 0 ? WaitingAsync() : page(readers.Monitors.Choose(monitor));

    private async Task<IResult> WaitingAsync()
    {
        var unfitted = readers.Monitors.States().Where(state => state.LastRefit is null);
        var alerts = unfitted.SelectMany(state => state.Firing).DistinctBy(alert => alert.Title).ToList();
        return await PageAsync<WaitingPage>(new { Status = await readers.Status.ReadAsync(), Alerts = alerts });
    }

    private async Task<IResult> PageAsync<TPage>(object parameters, int code = 200)
        where TPage : IComponent
    {
        var site = new Site(store.Feeds(), time.GetUtcNow(), PathPrefix: options.PathPrefix);
        return Results.Text(await Html.RenderAsync<TPage>(site, parameters), ContentType, statusCode: code);
    }
}
