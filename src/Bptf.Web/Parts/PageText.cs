using System.Globalization;
using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Text;
using Bptf.Shared.Time;
using Bptf.Storage.Mutes;
using Bptf.Storage.Status;
using Bptf.Web.Queries;

namespace Bptf.Web.Parts;

/// <summary>How the pages write dates, numbers, names and amounts.</summary>
internal static class PageText
{
    /// <summary>How many colours the style sheet has for relations.</summary>
    private const int GroupColours = 5;

    public static string Date(DateOnly day, string format = "d MMM yyyy") =>
        day.ToString(format, CultureInfo.InvariantCulture);

    public static string StepName(DateOnly step, StepSize size) => size switch
    {
        StepSize.Day => Date(step),
        StepSize.Week => $"week of {Date(step)}",
        _ => Date(step, "MMMM yyyy"),
    };

    public static string Moment(DateTimeOffset time) =>
        time.UtcDateTime.ToString("d MMM yyyy, HH:mm 'UTC'", CultureInfo.InvariantCulture);

    public static string Number(double value) =>
        value.ToString(value < 10 ? "0.#" : "N0", CultureInfo.InvariantCulture);

    public static string Percent(double share) =>
        (100 * share).ToString(share < 0.1 ? "0.#" : "0", CultureInfo.InvariantCulture) + "%";

    public static string Fixed(double value) => value.ToString("0.00", CultureInfo.InvariantCulture);

    public static string Capital(Enum value) => Capital(value.Word());

    public static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    public static string Span(DateOnly first, DateOnly last)
    {
        if (first == last)
        {
            return Date(first);
        }

        var shared = first.FirstOfMonth() == last.FirstOfMonth() ? "%d" : "d MMM";
        return $"{Date(first, first.Year == last.Year ? shared : "d MMM yyyy")} to {Date(last)}";
    }

    /// <summary>What an alert leads with: its headline in quotation marks, or else our own sentence.</summary>
    public static string Lead(string? headline, string title) =>
        string.IsNullOrEmpty(headline) ? title : Headlines.Quote(headline);

    /// <summary>A warning's two countries, or the first few of a relation's.</summary>
    public static string Who(Alert alert) => alert.Kind switch
    {
        AlertKind.StaleFeed => "A stale feed",
        AlertKind.Pattern => Names(Participants.Of(alert)),
        _ => Names([.. Participants.Of(alert).Take(2)]),
    };

    /// <summary>"Kenya, Ghana and Morocco", or "Kenya, Ghana, Morocco and 2 others".</summary>
    public static string Names(List<Actor> actors, int most = 4)
    {
        var names = actors.ConvertAll(actor => actor.Name);
        if (names.Count > most)
        {
            names = [.. names[..(most - 1)], $"{names.Count - most + 1} others"];
        }

        return names.Count < 2 ? string.Concat(names) : $"{string.Join(", ", names[..^1])} and {names[^1]}";
    }

    /// <summary>The one amount that pages give for an alert, which is the one in its sentence: "19 reports".</summary>
    public static string Amount(Alert alert) => StatusWords.Counted(Size(alert), Unit(alert));

    public static long Size(Alert alert) => (long)Math.Round(alert.Grounds?.Reports ?? alert.Observed);

    public static string Unit(Alert alert) => alert.Grounds?.Articles is null ? "event" : "report";

    public static string? ReasonBeyondTitle(Alert alert) =>
        alert.Reason is { } reason && !alert.Title.Contains(reason, StringComparison.Ordinal) ? reason : null;

    /// <summary>The class that colours an alert. A mute does not fade a critical one, which is still sent.</summary>
    /// <param name="number">Its number on the map, by which relations get colours of their own.</param>
    public static string ToneOf(Alert alert, Mute? mute = null, int? number = null)
    {
        if (alert.Status == AlertStatus.Resolved)
        {
            return "resolved";
        }

        if (mute is not null && alert.Severity != Severity.Critical)
        {
            return "silenced";
        }

        return alert.Kind == AlertKind.Pattern && number is not null
            ? $"group-{number % GroupColours}"
            : alert.Severity.Word();
    }

    public static string Muted(Mute mute) =>
        $"{mute.Describe()} muted until {Date(mute.Until)}: {ControlCharacters.Replace(mute.Reason)}";

    /// <summary>A component's name: its main actors, whichever way they act.</summary>
    public static string NameOf(ComponentSummary component) => Loading.Leaders(Participants.Of(component));
}
