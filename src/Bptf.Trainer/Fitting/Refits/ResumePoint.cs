using Bptf.Shared.Alerts;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Alerts;

namespace Bptf.Trainer.Fitting.Refits;

/// <summary>Works out from a monitor's stored state where its next refit takes up.</summary>
internal static class ResumePoint
{
    /// <summary>The monitor's last refit, unless that was of another feed or other steps.</summary>
    public static RefitRecord? Of(MonitorState state, MonitorDefinition monitor) =>
        state.Monitor.Feed == monitor.Feed && state.Monitor.Calendar == monitor.Calendar ? state.LastRefit : null;

    /// <summary>A state of version 1.0, or one that was rebuilt from the journal, does not know the last id.</summary>
    public static ComponentIds ComponentIds(MonitorState state, StoredModel? model)
    {
        var ofAlerts = state.Firing.Select(alert => alert.Component?.Id ?? 0);
        return new(ofAlerts.Concat(model?.ComponentIds ?? []).Append(state.LastComponentId).Max());
    }

    public static AlertState Alerts(Store store, MonitorState state, Window window, StoredModel? model)
    {
        var last = Of(state, window.Monitor);
        return new()
        {
            Firing = state.Firing,
            Step = last is null ? null : LastExamined(last.Step, window, model),
            StepWasOpen = state.StepWasOpen,
            Credit = state.Credit,
            Threshold = last?.Threshold ?? 0,
            Ended = state.Ended,
            IsNew = last is null
                && store.Journal.Salvage(window.Monitor.Name).All(past => past.Alert.Kind == AlertKind.StaleFeed),
        };
    }

    /// <summary>
    /// The step last examined may have been forgotten since, or have been a stray date that version 1.0 took for the
    /// newest. The monitor then goes back to the last one that it has seen and that is still there.
    /// </summary>
    private static DateOnly LastExamined(DateOnly step, Window window, StoredModel? model)
    {
        var present = window.Steps.Select(one => one.Step).ToList();
        if (step < present[0] || present.Contains(step))
        {
            return step;
        }

        var seen = model?.Steps ?? present;
        return seen.Intersect(present).Where(earlier => earlier < step).DefaultIfEmpty(step).Max();
    }
}
