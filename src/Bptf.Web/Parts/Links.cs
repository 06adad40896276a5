using Bptf.Shared;
using Bptf.Shared.Time;
using Bptf.Web.Reading;
using Microsoft.AspNetCore.WebUtilities;

namespace Bptf.Web.Parts;

internal static class Links
{
    public static string Alert(string id) => $"/alerts/{Uri.EscapeDataString(id)}";

    public static string Component(string monitor, int id) => $"/components/{id}".With("monitor", monitor);

    public static string Country(string monitor, object code) =>
        $"/countries/{Uri.EscapeDataString($"{code}")}".With("monitor", monitor);

    public static string Pair(string monitor, object one, object other) =>
        $"/pairs/{one}/{other}".With("monitor", monitor);

    /// <summary>The table behind a page.</summary>
    public static string Csv(string page) => $"/api{page}".With("format", "csv");

    public static string With(this string url, AlertFilter filter) =>
        url.With("monitor", filter.Monitor).With("actor", filter.Actor).With("severity", filter.Severity);

    public static string With(this string url, string name, object? value) => value switch
    {
        null => url,
        Enum choice => url.With(name, choice.Word()),
        DateOnly day => url.With(name, day.Iso()),
        _ => QueryHelpers.AddQueryString(url, name, $"{value}"),
    };

    /// <summary>A source as a link, or null where it is not a web address.</summary>
    public static Uri? Source(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url : null;
}
