using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;

namespace Bptf.Storage.Monitors;

/// <summary>A monitor's alerts as they stood when a step was last examined.</summary>
/// <param name="Alerts">Those that fired or ended in it, with only the last of their time factors.</param>
public sealed record ExaminedStep(DateOnly Step, IReadOnlyList<Alert> Alerts)
{
    /// <summary>How much the step held, in the units that it was judged by. Version 1.1 did not keep it.</summary>
    public double? Volume { get; init; }

    /// <summary>The score from which a surge was a warning. Version 1.1 did not keep it.</summary>
    public double? Threshold { get; init; }
}

/// <summary>Every step that a monitor has examined, in a file for each month. Version 1.0 kept none.</summary>
public sealed class StepHistory(Store store)
{
    /// <summary>Enough for the small chart of a past briefing. The journal has them all.</summary>
    private const int TimeFactorsKept = 30;

    public string PathOf(string monitor, DateOnly step) =>
        Path.Combine(store.Monitors.Folder(monitor), "steps", step.IsoMonth() + ".json.gz");

    /// <summary>The steps examined in the month of a day, oldest first.</summary>
    public IReadOnlyList<ExaminedStep> ReadMonth(string monitor, DateOnly day) =>
        store.Read<Page>(PathOf(monitor, day))?.Steps ?? [];

    /// <summary>Adds steps, or replaces them where they were examined before.</summary>
    public void Record(string monitor, IEnumerable<ExaminedStep> steps)
    {
        foreach (var month in steps.GroupBy(step => PathOf(monitor, step.Step)))
        {
            var before = ReadIfSound(month.Key);
            var merged = month.Select(step => WithEnded(Shortened(step), before)).UnionBy(before, step => step.Step);
            store.Write(month.Key, new Page { Steps = [.. merged.OrderBy(step => step.Step)] });
        }
    }

    /// <summary>A step that is examined again does not resolve again the alerts that ended in it.</summary>
    private static ExaminedStep WithEnded(ExaminedStep step, IReadOnlyList<ExaminedStep> before)
    {
        var ended = before.Where(old => old.Step == step.Step).SelectMany(old => old.Alerts)
            .Where(alert => alert.Status == AlertStatus.Resolved);
        return step with { Alerts = [.. step.Alerts.UnionBy(ended, alert => alert.Id)] };
    }

    private static ExaminedStep Shortened(ExaminedStep step) =>
        step with { Alerts = [.. step.Alerts.Select(alert => alert with { Component = Shortened(alert.Component) })] };

    private static ComponentSummary? Shortened(ComponentSummary? component) =>
        component is null ? null : component with { Profile = [.. component.Profile.TakeLast(TimeFactorsKept)] };

    // A damaged page must not stop new alerts from being raised.
    private IReadOnlyList<ExaminedStep> ReadIfSound(string path)
    {
        try
        {
            return store.Read<Page>(path)?.Steps ?? [];
        }
        catch (DamagedFileException)
        {
            store.SetAside(path);
            return [];
        }
    }

    private sealed record Page : Document
    {
        public required IReadOnlyList<ExaminedStep> Steps { get; init; }
    }
}
