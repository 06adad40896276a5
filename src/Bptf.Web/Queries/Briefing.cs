using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage.Mutes;
using Bptf.Storage.Status;

namespace Bptf.Web.Queries;

/// <summary>The parts of a briefing, in the order in which the API lists them.</summary>
public enum BriefingPart
{
    /// <summary>A feed that has stopped, which puts all the rest in doubt.</summary>
    Data,
    Critical,
    New,
    Ongoing,
    Ended,

    /// <summary>Firing in a monitor whose steps are longer than the briefing's.</summary>
    Longer,

    /// <summary>One of a step's relations, which no warning tells of.</summary>
    Pattern,
}

/// <param name="IsNew">Whether it first fired in this step.</param>
/// <param name="Mute">The mute that it was under, if any.</param>
public sealed record BriefedAlert(BriefingPart Part, bool IsNew, Alert Alert, Mute? Mute = null);

/// <summary>How many alerts fired in a step. A step that was not examined has no counts.</summary>
public sealed record StepTally(DateOnly Step, int? Critical = null, int? Warning = null);

/// <summary>One step as it stood.</summary>
/// <param name="Examined">Whether any monitor examined it. If none did, it was not found to be quiet.</param>
/// <param name="Alerts">Part by part, and within each in Gini order.</param>
/// <param name="Recent">The steps around it, oldest first, or none where the history cannot be read.</param>
/// <param name="Monitors">How far each has come now, as have the pulls of their feeds.</param>
/// <param name="Mutes">Those that held at the time.</param>
public sealed record Briefing(
    DateOnly Step,
    StepSize StepSize,
    bool Examined,
    DateOnly? Previous,
    DateOnly? Next,
    IReadOnlyList<BriefedAlert> Alerts,
    IReadOnlyList<StepTally> Recent,
    IReadOnlyList<MonitorStatus> Monitors,
    IReadOnlyList<PullReport> Pulls,
    IReadOnlyList<Mute> Mutes)
{
    /// <summary>The conflicts that go on without a warning, the largest first, by the newest model.</summary>
    public IReadOnlyList<StandingTension> Tensions { get; init; } = [];

    /// <summary>The warnings that ended in the steps just before, the latest first, without their figures.</summary>
    public IReadOnlyList<Alert> EndedEarlier { get; init; } = [];

    internal bool IsNewest => Examined && Next is null;

    /// <summary>The date to carry in links, which the newest step does without.</summary>
    internal DateOnly? At => IsNewest ? null : Step;

    /// <summary>A part as the pages show it: without what only repeats an alert of the briefing's own steps.</summary>
    internal List<BriefedAlert> In(BriefingPart part) =>
        [.. Alerts.Where(one => one.Part == part && !Alerts.Any(other => Repeats(one, other)))];

    /// <summary>The alerts of longer steps that tell the same story as one.</summary>
    internal List<Alert> RepeatsOf(BriefedAlert told) =>
        [.. Alerts.Where(one => Repeats(one, told)).Select(one => one.Alert)];

    internal List<BriefedAlert> Warnings() =>
    [
        .. In(BriefingPart.Critical), .. In(BriefingPart.New), .. In(BriefingPart.Ongoing), .. In(BriefingPart.Longer),
    ];

    internal List<BriefedAlert> Relations() => In(BriefingPart.Pattern).FindAll(one => one.Alert.StepSize == StepSize);

    internal List<BriefedAlert> RelationsOfLongerSteps() => [.. In(BriefingPart.Pattern).Except(Relations())];

    /// <summary>The alerts that the map shows. Each has its place in this list, from 1, as its number.</summary>
    internal List<BriefedAlert> OnMap() => [.. Warnings(), .. Relations()];

    // Two relations of the same two states are often two affairs, so a repeat must also share a keyword.
    private bool Repeats(BriefedAlert longer, BriefedAlert own) =>
        longer.Alert.StepSize > StepSize
        && own.Alert.StepSize == StepSize
        && own.Alert.Status == AlertStatus.Firing
        && own.Alert.Kind == longer.Alert.Kind
        && own.Alert.Severity >= longer.Alert.Severity
        && Participants.ShareMainTwo(own.Alert, longer.Alert)
        && (own.Alert.Kind == AlertKind.Surge || own.Alert.Keywords.Intersect(longer.Alert.Keywords).Any());
}
