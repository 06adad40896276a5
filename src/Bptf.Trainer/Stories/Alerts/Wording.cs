using System.Globalization;
using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Episodes;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>The sentences of alerts. They speak of reports, because the events are machine-coded news.</summary>
internal static class Wording
{
    /// <summary>A sentence names at most so many actors.</summary>
    private const int MostNamed = 8;

    public static string Warning(Alert alert, Basis basis, ReportedActions reported)
    {
        var (one, other) = (Country(alert.Pairs[0][0]), Country(alert.Pairs[0][1]));
        var who = reported.IsOneWay ? $"from {one} toward {other}" : $"involving {one} and {other}";
        var isNew = alert.Since == alert.Step;
        var when = isNew ? During(alert) : $"since {Name(alert.Since, alert.StepSize)}";
        var figures = Figures(alert, basis, isNew ? "" : " " + During(alert));
        var others = Involved(alert).Except(alert.Pairs[0]).ToList();
        var also = others.Count == 0 ? "" : $" They also name {List(others, MostNamed - 2)}.";
        var kinds = string.Join(" and ", reported.Kinds);
        return $"Reports of {kinds} {who} surged {when}: {figures}.{also}{Lateness(alert)}";
    }

    public static string Pattern(Alert alert, Episode episode)
    {
        var events = episode.Cells.Sum(cell => cell.Events);
        var kinds = ReportedActions.KindsOf(
            action => episode.Cells.Where(cell => cell.Action == action).Sum(cell => cell.Events) / events);
        var since = alert.Since == alert.Step ? "" : $", since {Name(alert.Since, alert.StepSize)}";
        var amount = Amount(alert.Grounds!.Reports, episode.IsOfArticles ? "report" : "event");
        return $"Reports of {string.Join(" and ", kinds)} link {List([.. Involved(alert)], MostNamed)}{since}: " +
            $"{amount} {During(alert)}.{Lateness(alert)}";
    }

    public static string PatternEnded(Alert alert) =>
        $"The reports that linked {List([.. Involved(alert)], MostNamed)} are no longer among the " +
        $"{alert.StepSize.Word()}'s main relations.";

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
        var observed = Amount(grounds.Reports, basis == Basis.Events ? eventUnit : "report");
        var expected = grounds.Expected < 0.1 ? "almost none" : Number(grounds.Expected);
        return $"{observed}{when} against {expected} expected";
    }

    private static string Amount(double amount, string unit) =>
        $"{Number(Math.Round(amount))} {unit}{(Math.Round(amount) == 1 ? "" : "s")}";

    private static string Lateness(Alert alert) => alert.Late ? " This was found late, in data that came late." : "";

    private static string List(List<Actor> actors, int most)
    {
        var names = actors.ConvertAll(Country);
        names = names.Count <= most ? names : [.. names[..(most - 1)], $"{names.Count - most + 1} others"];
        return names is [var only] ? only : $"{string.Join(", ", names[..^1])} and {names[^1]}";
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

    private static IEnumerable<Actor> Involved(Alert alert) => alert.Actors.Count > 0
        ? alert.Actors.Select(actor => actor.Code)
        : alert.Pairs.SelectMany(pair => pair).Distinct();

    private static string During(Alert alert) =>
        $"{(alert.StepSize == StepSize.Day ? "on" : "in")} {Name(alert.Step, alert.StepSize)}";

    private static string Name(DateOnly step, StepSize size) =>
        (size == StepSize.Week ? "the week of " : "") + Date(step, size);
}
