using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;

namespace Bptf.Web.Queries;

/// <summary>A standing component of conflict, with its time factors up to a briefing's step.</summary>
public sealed record StandingTension(string Monitor, ComponentSummary Component);

/// <summary>Picks the conflicts that go on from step to step, and so raise no warning.</summary>
internal static class StandingTensions
{
    private const int RecentSteps = 7;

    /// <summary>Up to this share of any relation's events is coded as conflict, also between friends.</summary>
    private const double OrdinaryConflictShare = 0.25;

    /// <summary>The largest first, one for each two states, and none that a warning tells of.</summary>
    /// <param name="isNewest">An earlier step gets no headlines, because they may tell of what came later.</param>
    public static IEnumerable<StandingTension> In(
        ComponentList model, DateOnly step, bool isNewest, IEnumerable<Alert> warnings)
    {
        var warnedOf = warnings.Select(alert => Key(Participants.Of(alert).Select(actor => actor.Code))).ToHashSet();
        return model.Components
            .Where(component => component.Alert is null)
            .Select(component => component with { Profile = [.. component.Profile.Where(one => one.Step <= step)] })
            .Select(one => isNewest ? one : one with { Headline = null, Keywords = [], Evidence = [] })
            .Where(component => Tension(component) >= 1 && !warnedOf.Contains(Key(component)))
            .OrderByDescending(Tension)
            .DistinctBy(Key)
            .Select(component => new StandingTension(model.Monitor, component));
    }

    public static List<Loading> ConflictActions(ComponentSummary component) =>
        [.. component.Actions.Where(action => CameoCode.Parse(action.Code).Action >= Actions.FirstConflict)];

    /// <summary>Its conflict events beyond the ordinary in a recent step. The median leaves out a burst.</summary>
    private static double Tension(ComponentSummary component)
    {
        var recent = component.Profile.Select(one => one.Weight).OfType<double>().TakeLast(RecentSteps);
        var median = recent.Order().ElementAtOrDefault(recent.Count() / 2);
        return median * component.Events * (ConflictActions(component).Sum(one => one.Weight) - OrdinaryConflictShare);
    }

    private static string Key(ComponentSummary component) => Key(Participants.Of(component).Select(one => one.Code));

    private static string Key(IEnumerable<string> codes) =>
        string.Join('-', codes.Take(2).Order(StringComparer.Ordinal));
}
