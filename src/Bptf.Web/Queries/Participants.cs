using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;

namespace Bptf.Web.Queries;

/// <summary>Who takes part in an alert or a component. Alerts from before version 1.2 have only their pairs.</summary>
internal static class Participants
{
    private const int PairsThatCount = 5;

    /// <summary>Those who take part, the main two first.</summary>
    public static List<Actor> Of(Alert alert)
    {
        var all = alert.Actors.Count > 0
            ? alert.Actors.Select(actor => actor.Code)
            : alert.Pairs.Take(PairsThatCount).SelectMany(pair => pair);

        // A warning is about its first pair, while a pattern's first pair need not be its two largest actors.
        var lead = alert.Kind == AlertKind.Surge && alert.Pairs.Count > 0 ? alert.Pairs[0] : [];
        return [.. lead.Union(all)];
    }

    /// <summary>Its actors whichever way they act, the largest first.</summary>
    public static List<Loading> Of(ComponentSummary component) =>
    [
        .. component.Senders.Concat(component.Receivers)
            .GroupBy(one => one.Code, (_, both) => both.First() with { Weight = both.Sum(one => one.Weight) })
            .OrderByDescending(one => one.Weight),
    ];

    /// <summary>All that it names, however small their part.</summary>
    public static IEnumerable<Actor> Named(Alert alert) =>
        alert.Actors.Select(actor => actor.Code).Union(alert.Pairs.SelectMany(pair => pair));

    public static bool ShareMainTwo(Alert one, Alert other) =>
        Of(one) is [var first, var second, ..] && Of(other).Take(2).ToHashSet().SetEquals([first, second]);

    public static (Actor, Actor) Unordered(Actor one, Actor other) =>
        one.Packed < other.Packed ? (one, other) : (other, one);
}
