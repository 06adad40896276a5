using Bptf.Cli.Output;
using Bptf.Shared.Alerts;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Storage.Status;

namespace Bptf.Cli.Commands;

internal sealed class AlertsCommand() : BptfCommand(
    "alerts",
    "List the alerts that are firing: the most severe first or, as JSON, in Gini order.",
    "bptf alerts --step day --json",
    Flags.Monitor, Flags.Step, Flags.Feed, Flags.Data, Flags.Config, Flags.Json)
{
    protected override async Task<int> RunAsync(Invocation run)
    {
        var store = run.OpenStore();
        var states = run.ChooseStates(store);
        var alerts = Alert.InGiniOrder(states.SelectMany(state => state.Firing));
        if (run.Json)
        {
            await Terminal.WriteJsonAsync(new AlertList(alerts));
        }
        else if (alerts.Count > 0 || states.Exists(state => state.LastRefit is not null))
        {
            AlertTable.Print(alerts, new MuteFile(store).Read());
            await NoteUnexaminedAsync(store, states);
        }
        else
        {
            Terminal.Line("There are no alerts, because nothing has been fitted yet. Run `bptf train`.");
        }

        return ExitCode.Done;
    }

    /// <summary>The want of an alert says nothing of data that no refit has seen.</summary>
    private static async Task NoteUnexaminedAsync(Store store, List<MonitorState> states)
    {
        var status = await new StatusReader(store, TimeProvider.System).ReadAsync();
        var listed = status.Monitors.IntersectBy(states.Select(state => state.Monitor.Name), monitor => monitor.Name);
        foreach (var monitor in listed.Where(monitor => monitor.Unexamined))
        {
            Terminal.Note($"{monitor.Name}: {monitor.Examined()}");
        }
    }
}
