using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Web.Queries;
using Microsoft.AspNetCore.WebUtilities;

namespace Bptf.Web.Parts;

/// <summary>Addresses from the dashboard's root. <see cref="Site.Href"/> puts a proxy's path before them.</summary>
internal static class Links
{
    /// <param name="at">The past step to show it in.</param>
    public static string Alert(string id, DateOnly? at = null) => $"/alerts/{Uri.EscapeDataString(id)}".With("at", at);

    /// <summary>The part of the history that lists an alert.</summary>
    public static string History(Alert alert) =>
        "/history".With("only", alert.Kind == AlertKind.Pattern ? AlertGroup.Relations : null);

    public static string Briefing(string monitor, DateOnly step) => "/".With("monitor", monitor).With("at", step);

    /// <summary>The evidence behind a step's count: of all actors, of one, or between two.</summary>
    public static string Events(string monitor, DateOnly? step, Actor? actor = null, Actor? other = null) =>
        "/events".With("monitor", monitor).With("from", step).With("actor", actor).With("other", other);

    /// <summary>The evidence behind an alert's count in a step, for the pairs that it had as it is shown.</summary>
    public static string Events(Alert alert, DateOnly step) =>
        "/events".With("alert", alert.Id).With("at", alert.Step).With("from", step);

    /// <summary>A time factor is no count, so it opens the events of its component's main pair.</summary>
    public static string Events(string monitor, ComponentSummary component, DateOnly step)
    {
        var sender = component.Senders.Select(one => one.Code).FirstOrDefault();
        var receiver = component.Receivers.Select(one => one.Code).FirstOrDefault(code => code != sender);
        return Events(monitor, step).With("actor", sender).With("other", receiver);
    }

    public static string Component(string monitor, int id) => $"/components/{id}".With("monitor", monitor);

    public static string Country(string monitor, object code) =>
        $"/countries/{Uri.EscapeDataString($"{code}")}".With("monitor", monitor);

    public static string Pair(string monitor, object one, object other) =>
        $"/pairs/{one}/{other}".With("monitor", monitor);

    /// <summary>The table behind a page.</summary>
    public static string Csv(string page) => $"/api{page}".With("format", "csv");

    public static string With(this string url, AlertFilter filter) =>
        url.With("monitor", filter.Monitor).With("actor", filter.Actor).With("severity", filter.Severity)
            .With("words", filter.Words).With("only", filter.Only);

    public static string With(this string url, string name, object? value) => value switch
    {
        null or "" => url,
        Enum choice => url.With(name, choice.Word()),
        DateOnly day => url.With(name, day.Iso()),
        _ => QueryHelpers.AddQueryString(url, name, $"{value}"),
    };

    /// <summary>A source as a link, or null where it is not a web address.</summary>
    public static Uri? Source(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url : null;
}
