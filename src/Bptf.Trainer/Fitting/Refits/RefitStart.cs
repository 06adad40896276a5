using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories;
using Bptf.Trainer.Stories.Alerts;

namespace Bptf.Trainer.Fitting.Refits;

/// <summary>Works out from a monitor's stored state where its next refit takes up.</summary>
internal static class RefitStart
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

    public static AlertState Alerts(
        Store store, MonitorState state, Window window, StoredModel? model, DateTimeOffset now)
    {
        var last = Of(state, window.Monitor);
        var changed = last is null || model is null ? [] : ChangedSteps(window, model, last.Step);
        return new()
        {
            Firing = state.Firing,
            Step = last is null ? null : LastExamined(last.Step, window, model),
            StepWasOpen = state.StepWasOpen,
            Credit = state.Credit,
            Threshold = last?.Threshold ?? 0,
            Ended = state.Ended,
            Changed = changed,
            Told = changed is [var first, ..] ? ReadTold(store, state, window, first) : [],
            Mutes = OrNone(() => new MuteFile(store).Read().HoldingAt(now)),
            IsNew = last is null
                && store.Journal.Salvage(window.Monitor.Name).All(past => past.Alert.Kind == AlertKind.StaleFeed),
        };
    }

    /// <summary>
    /// The recent steps that were passed without data, or whose totals have changed since the last fit.
    /// </summary>
    private static List<DateOnly> ChangedSteps(Window window, StoredModel model, DateOnly lastExamined)
    {
        var seen = model.Steps.Zip(model.StepTotals).ToHashSet();
        var oldest = window.Monitor.Calendar.Add(lastExamined, -Tuning.LateSteps);
        return
        [
            .. from step in window.Steps
               where step.Step >= oldest && step.Step <= lastExamined && !seen.Contains((step.Step, step.Total))
               select step.Step,
        ];
    }

    private static List<ExaminedStep> ReadTold(Store store, MonitorState state, Window window, DateOnly first)
    {
        var from = window.Monitor.Calendar.Add(first, -1);
        var months = new StepCalendar(StepSize.Month).Steps(from, state.LastRefit!.Step);
        var recorded = months.SelectMany(month => OrNone(() => store.Steps.ReadMonth(window.Monitor.Name, month)));

        // Version 1.0 recorded no steps.
        return [.. recorded.UnionBy([new(state.LastRefit.Step, state.Firing)], step => step.Step)];
    }

    /// <summary>A damaged file must not stop new alerts from being raised. <c>bptf verify</c> reports it.</summary>
    private static IReadOnlyList<T> OrNone<T>(Func<IReadOnlyList<T>> read)
    {
        try
        {
            return read();
        }
        catch (DamagedFileException)
        {
            return [];
        }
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
