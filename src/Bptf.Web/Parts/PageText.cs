using System.Globalization;
using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Text;
using Bptf.Shared.Time;
using Bptf.Storage.Mutes;

namespace Bptf.Web.Parts;

internal static class PageText
{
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

    /// <summary>The countries of an alert's lead.</summary>
    public static string Between(Alert alert) =>
        alert.Pairs.Count > 0 ? $"{alert.Pairs[0][0].Name} and {alert.Pairs[0][1].Name}" : "A stale feed";

    public static string? ReasonBeyondTitle(Alert alert) =>
        alert.Reason is { } reason && !alert.Title.Contains(reason, StringComparison.Ordinal) ? reason : null;

    /// <summary>The class that colours an alert. A mute does not fade a critical one, which is still sent.</summary>
    public static string ToneOf(Alert alert, Mute? mute = null)
    {
        if (alert.Status == AlertStatus.Resolved)
        {
            return "resolved";
        }

        return mute is not null && alert.Severity != Severity.Critical ? "silenced" : alert.Severity.Word();
    }

    public static string Muted(Mute mute) =>
        $"{mute.Describe()} muted until {Date(mute.Until)}: {ControlCharacters.Replace(mute.Reason)}";

    /// <summary>A component's name: its main actors, whichever way they act.</summary>
    public static string NameOf(ComponentSummary component) => Loading.Leaders(
    [
        .. component.Senders.Concat(component.Receivers)
            .GroupBy(one => one.Code, (_, both) => both.First() with { Weight = both.Sum(one => one.Weight) })
            .OrderByDescending(one => one.Weight),
    ]);
}
