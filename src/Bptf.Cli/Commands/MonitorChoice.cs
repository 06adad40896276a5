using Bptf.Cli.Output;
using Bptf.Shared;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Refits;
using Bptf.Trainer.Monitors;

namespace Bptf.Cli.Commands;

internal static class MonitorChoice
{
    public static EventMonitor ChooseMonitor(this Invocation run, Store store) =>
        new MonitorCatalog(store, run.Settings.Monitors)
            .Choose(run.Get(Flags.Monitor), run.Get(Flags.Feed), run.Get(Flags.Step), run.Get(Flags.WeekStart));

    /// <summary>
    /// Where nobody has said which step to use, a table of weekly or monthly totals is fitted in its own.
    /// </summary>
    public static async Task<EventMonitor> ChooseMonitorToFitAsync(this Invocation run, Store store)
    {
        var monitor = run.ChooseMonitor(store);
        var isDefault = run.Get(Flags.Monitor) is null && run.Get(Flags.Step) is null
            && !run.Settings.Monitors.ContainsKey(monitor.Name);
        if (isDefault && await Refitter.TotalsOfAsync(store, monitor) is { } totals)
        {
            var step = totals.Size.Word();
            Terminal.Note($"The feed holds a total for each {step}, so this runs as with --step {step}.");
            DayOfWeek? weekStart = totals.Size == StepSize.Week ? totals.WeekStart : null;
            monitor = new MonitorCatalog(store, run.Settings.Monitors)
                .Choose(null, monitor.Definition.Feed, totals.Size, weekStart);
        }

        foreach (var warning in await WatchList.WarningsAsync(store, monitor.Definition, run.Cancellation))
        {
            Terminal.Warning(warning);
        }

        return monitor;
    }

    /// <summary>The states of the monitors that the flags ask for: by default, of all.</summary>
    public static List<MonitorState> ChooseStates(this Invocation run, Store store)
    {
        var feed = run.Get(Flags.Feed) is { } named ? store.ChooseFeed(named) : null;
        IReadOnlyList<string> monitors = (run.Get(Flags.Monitor), run.Get(Flags.Step)) switch
        {
            (null, null) => store.Monitors.Names(),
            ({ } name, null) when store.Monitors.Names().Contains(name) => [name],
            _ => [run.ChooseMonitor(store).Name],
        };
        return [.. monitors.Select(store.Monitors.ReadState).OfType<MonitorState>()
            .Where(state => feed is null || state.Monitor.Feed == feed)];
    }
}
