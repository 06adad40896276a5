using System.Globalization;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>The sentences of alerts. They speak of reports, because the events are machine-coded news.</summary>
internal static class Wording
{
    public static string Firing(Alert alert, Basis basis, ReportedActions conduct)
    {
        var (one, other) = (Country(alert.Pairs[0][0]), Country(alert.Pairs[0][1]));
        var who = conduct.IsOneWay ? $"from {one} toward {other}" : $"involving {one} and {other}";
        var change = alert.Kind == AlertKind.Surge ? "surged" : "peaked";
        var isNew = alert.Since == alert.Step;
        var when = isNew ? During(alert) : $"since {Name(alert.Since, alert.StepSize)}";
        var figures = Figures(alert, basis, isNew ? "" : " " + During(alert));
        return $"Reports of {string.Join(" and ", conduct.Kinds)} {who} {change} {when}: {figures}.{Others(alert)}";
    }

    /// <param name="timesBefore">How many times its level before the onset it still is, where that is high.</param>
    public static (string Title, string? Reason) Resolved(Alert alert, Basis basis, double? timesBefore)
    {
        var subject = $"Reports on {Both(alert.Pairs[0])}, " +
            $"high since {Name(alert.Since, alert.StepSize)},";
        var figures = Figures(alert, basis, " " + During(alert));
        if (timesBefore is not { } times)
        {
            return ($"{subject} no longer stand out: {figures}.", null);
        }

        var reason = $"The level is still {Times(times)} what it was before, and has become the usual one.";
        return ($"{subject} have stopped rising, but have not ended: {figures}. {reason}", reason);
    }

    /// <summary>
    /// The paper finds the story behind a component by searching the web for its top actors and its date.
    /// </summary>
    public static string SearchPhrase(Alert alert) =>
        $"{string.Join(' ', Involved(alert).Take(3).Select(actor => actor.Name))} {Date(alert.Since, alert.StepSize)}";

    public static string Date(DateOnly day, StepSize size = StepSize.Day) =>
        day.ToString(size == StepSize.Month ? "MMMM yyyy" : "d MMMM yyyy", CultureInfo.InvariantCulture);

    public static string Both(IReadOnlyList<Actor> pair) => $"{Country(pair[0])} and {Country(pair[1])}";

    /// <summary>A name as it stands in a sentence.</summary>
    private static string Country(Actor actor)
    {
        var name = actor.Name;
        var takesArticle = name.StartsWith("United ", StringComparison.Ordinal)
            || name.EndsWith(" Islands", StringComparison.Ordinal)
            || name.EndsWith(" Republic", StringComparison.Ordinal)
            || name is "Philippines" or "Netherlands" or "Bahamas" or "Maldives" or "Gambia" or "Middle East";
        return takesArticle ? "the " + name : name;
    }

    private static string Figures(Alert alert, Basis basis, string when)
    {
        var grounds = alert.Grounds!;
        var isConflict = alert.Actions.All(code => CameoCode.Parse(code).Action >= Actions.FirstConflict);
        var eventUnit = isConflict ? "conflict event" : "event";
        var unit = basis == Basis.Events ? eventUnit : "independent report";
        var observed = Math.Round(grounds.Reports);
        var expected = grounds.Expected < 0.1 ? "almost none" : Number(grounds.Expected);
        return $"{Number(observed)} {unit}{(observed == 1 ? "" : "s")}{when} against {expected} expected";
    }

    private static string Others(Alert alert)
    {
        var others = Involved(alert).Skip(2).Select(Country).ToList();
        var list = others switch
        {
            [] => null,
            [var one] => one,
            [var one, var two] => $"{one} and {two}",
            [var one, var two, var three] => $"{one}, {two} and {three}",
            _ => $"{others[0]}, {others[1]} and {others.Count - 2} others",
        };
        return list is null ? "" : $" They also name {list}.";
    }

    /// <summary>A ratio of two noisy levels deserves no more than a round figure.</summary>
    private static string Times(double times) => times switch
    {
        < 20 => $"{Number(Math.Round(times))} times",
        < 1000 => $"{Number(10 * Math.Round(times / 10))} times",
        _ => "far above",
    };

    private static string Number(double value) =>
        value.ToString(value < 10 ? "0.#" : "N0", CultureInfo.InvariantCulture);

    private static IEnumerable<Actor> Involved(Alert alert) => alert.Pairs.SelectMany(pair => pair).Distinct();

    private static string During(Alert alert) =>
        $"{(alert.StepSize == StepSize.Day ? "on" : "in")} {Name(alert.Step, alert.StepSize)}";

    private static string Name(DateOnly step, StepSize size) =>
        (size == StepSize.Week ? "the week of " : "") + Date(step, size);
}
