using Bptf.Shared.Alerts;
using Bptf.Shared.Time;

namespace Bptf.Storage.Monitors;

/// <summary>What a monitor watches and how: all the settings that shape its model and its alerts.</summary>
/// <param name="Window">How many steps back the model sees.</param>
/// <param name="Sensitivity">The most warning and critical alerts to expect in a step, on average.</param>
/// <param name="Watch">The codes of the actors to alert on, or none for all.</param>
/// <param name="Actions">The root actions that count toward a surge.</param>
public sealed record MonitorDefinition(
    string Name,
    string Feed,
    StepCalendar Calendar,
    int Window,
    int Components,
    int Seed,
    double Sensitivity,
    IReadOnlyList<string> Watch,
    IReadOnlyList<int> Actions)
{
    public const int DefaultPatterns = 5;

    /// <summary>The most pattern alerts that fire in a step. Definitions from before version 1.2 lack it.</summary>
    public int Patterns { get; init; } = DefaultPatterns;
}

/// <summary>
/// A monitor between refits. Writing it commits a refit: its model, its alerts and their transitions.
/// </summary>
public sealed record MonitorState : Document
{
    public required MonitorDefinition Monitor { get; init; }

    /// <summary>Why the monitor cannot fit yet, as a sentence, or null.</summary>
    public string? Waiting { get; init; }

    public RefitRecord? LastRefit { get; init; }

    /// <summary>In Gini order.</summary>
    public IReadOnlyList<Alert> Firing { get; init; } = [];

    /// <summary>The number of the last transition in the journal.</summary>
    public long Sequence { get; init; }

    /// <summary>Whether more data was still to come for the last step examined.</summary>
    public bool StepWasOpen { get; init; }

    /// <summary>How many alerts the sensitivity allowed before that step, less those that fired.</summary>
    public double Credit { get; init; }

    /// <summary>The highest id that a component has had.</summary>
    public int LastComponentId { get; init; }

    /// <summary>The ids of the alerts that ended last, which a new alert must not take again.</summary>
    public IReadOnlyList<string> Ended { get; init; } = [];
}

/// <param name="Step">The first day of the newest step examined.</param>
/// <param name="Until">The last day of data used.</param>
/// <param name="Threshold">The score from which a surge was a warning.</param>
/// <param name="Model">The name of the model's file.</param>
/// <param name="Fingerprint">A hash of the settings and the counts that the refit saw.</param>
public sealed record RefitRecord(
    DateTimeOffset Time,
    DateOnly Step,
    DateOnly Until,
    bool Warm,
    int Steps,
    int Iterations,
    bool Converged,
    double Elbo,
    double Seconds,
    double Threshold,
    string Model,
    string Fingerprint)
{
    /// <summary>The end of the feed's coverage when its data was last examined. Version 1.0 did not keep it.</summary>
    public DateTimeOffset? Through { get; init; }

    /// <summary>What the monitor could see. Versions before 1.2 did not keep it.</summary>
    public DetectionLimit? Limit { get; init; }
}
