using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;

namespace Bptf.Web.Queries;

/// <summary>A transition, without the figures of its alert.</summary>
public sealed record TransitionSummary(
    TransitionKind Kind, DateTimeOffset Time, DateOnly Step, Severity Severity, string Title, string? Headline = null);

/// <summary>An alert as it last stood, and its transitions, oldest first.</summary>
public sealed record AlertHistory(Alert Alert, IReadOnlyList<TransitionSummary> Transitions)
{
    /// <summary>The alert in the steps in which it began, changed and ended, for the pages.</summary>
    internal IReadOnlyList<Alert> Stages { get; init; } = [Alert];

    internal Alert Opening => Stages[0];
}

/// <summary>Episodes, the latest first. Their alerts leave out the component, the series and the evidence.</summary>
/// <param name="Total">How many episodes there are on all pages.</param>
public sealed record HistoryPage(int Page, int Pages, IReadOnlyList<AlertHistory> Episodes, int Total);

/// <summary>One alert's transitions, oldest first, without the bulk of their figures.</summary>
internal sealed record JournalledAlert(List<AlertTransition> Transitions)
{
    public string Id => First.Alert.Id;

    public AlertTransition First => Transitions[0];

    public AlertTransition Last => Transitions[^1];

    /// <summary>
    /// The alert in the steps before its first transition. A monitor's first refit announces an episode that is already
    /// under way only as it stands then.
    /// </summary>
    public IReadOnlyList<Alert> Unannounced { get; init; } = [];

    public Alert Opening => Unannounced.Count > 0 ? Unannounced[0] : First.Alert;

    /// <summary>The alert as last known in a step, or null where the episode had not begun or was over.</summary>
    public Alert? In(DateOnly step)
    {
        var latest = Transitions.FindLast(transition => transition.Alert.Step <= step)?.Alert
            ?? Unannounced.LastOrDefault(alert => alert.Step <= step);
        var wasOver = latest?.Status == AlertStatus.Resolved && latest.Step < step;
        return wasOver ? null : latest;
    }

    /// <summary>Its history up to a version of its alert.</summary>
    public AlertHistory Told(Alert alert, DateOnly? until = null)
    {
        var transitions = Transitions.FindAll(one => until is null || one.Alert.Step <= until);
        var summaries = transitions.ConvertAll(one => new TransitionSummary(
            one.Kind, one.Time, one.Alert.Step, one.Alert.Severity, one.Alert.Title, one.Alert.Headline));
        var changes = Unannounced.Where(one => until is null || one.Step <= until).DistinctBy(one => one.Severity);
        return new(alert, summaries) { Stages = [.. changes, .. transitions.Select(one => one.Alert)] };
    }
}
