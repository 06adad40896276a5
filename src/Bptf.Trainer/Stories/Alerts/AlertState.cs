using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>Where a monitor's alerts stand after a step.</summary>
internal sealed record AlertState
{
    public IReadOnlyList<Alert> Firing { get; init; } = [];

    /// <summary>The last step examined, or null where there has been none.</summary>
    public DateOnly? Step { get; init; }

    /// <summary>Whether more data was still to come for that step.</summary>
    public bool StepWasOpen { get; init; }

    /// <summary>How many alerts the sensitivity allowed before that step, less those that fired.</summary>
    public double Credit { get; init; }

    public double Threshold { get; init; }

    public DetectionLimit? Limit { get; init; }

    /// <summary>The recent steps, up to the last one examined, whose counts have changed since.</summary>
    public IReadOnlyList<DateOnly> Changed { get; init; } = [];

    /// <summary>What was told of those steps, and of the steps around them.</summary>
    public IReadOnlyList<ExaminedStep> Told { get; init; } = [];

    /// <summary>The mutes that hold now.</summary>
    public IReadOnlyList<Mute> Mutes { get; init; } = [];

    /// <summary>The ids of the alerts that ended last.</summary>
    public IReadOnlyList<string> Ended { get; init; } = [];

    /// <summary>Whether the monitor has never looked, and so has the whole window to look back on.</summary>
    public bool IsNew { get; init; }

    public bool IsMuted(Pair pair) => Mutes.Any(mute => mute.Covers([pair.First, pair.Second]));

    /// <summary>The first step of a window that has yet to be examined whole.</summary>
    public int FirstToExamine(Window window)
    {
        var first = Step switch
        {
            { } last => window.IndexFrom(StepWasOpen ? last : last.AddDays(1)),
            null => IsNew ? 0 : window.Newest,
        };
        return Math.Clamp(first, Window.MinSteps - 1, window.Newest);
    }
}

internal sealed record Change(TransitionKind Kind, Alert Alert);
