using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;

namespace Bptf.Delivery.Sending;

/// <summary>The monitors and mutes as a round found them. One damaged file holds up nothing else.</summary>
/// <param name="Problems">What could not be read, as sentences.</param>
/// <param name="Unreadable">The monitors whose states are among those.</param>
internal sealed record StoreSnapshot(
    Store Store,
    IReadOnlyList<MonitorState> States,
    MuteList Mutes,
    IReadOnlyList<string> Problems,
    IReadOnlyList<string> Unreadable)
{
    public static StoreSnapshot Read(Store store, bool withMutes)
    {
        var states = new List<MonitorState>();
        var problems = new List<string>();
        var unreadable = new List<string>();
        foreach (var monitor in store.Monitors.Names())
        {
            try
            {
                if (store.Monitors.ReadState(monitor) is { } state)
                {
                    states.Add(state);
                }
            }
            catch (BptfException error)
            {
                problems.Add($"The alerts of {monitor} wait: {error.Message}");
                unreadable.Add(monitor);
            }
        }

        var mutes = withMutes ? ReadMutes(store, problems) : MuteList.Empty;
        return new(store, states, mutes, problems, unreadable);
    }

    /// <summary>
    /// Whether an alert has moved on since a transition. To deliver that now would undo what the later one said.
    /// </summary>
    public bool HasOvertaken(AlertTransition transition) =>
        transition.Kind != TransitionKind.Resolved
        && States.FirstOrDefault(state => state.Monitor.Name == transition.Alert.Monitor) is { } state
        && !state.Firing.Any(alert => alert.Id == transition.Alert.Id && alert.Severity <= transition.Alert.Severity);

    private static MuteList ReadMutes(Store store, List<string> problems)
    {
        try
        {
            return new MuteFile(store).Read();
        }
        catch (BptfException error)
        {
            // An unwanted message does less harm than a missed one.
            problems.Add($"Nothing is muted: {error.Message}");
            return MuteList.Empty;
        }
    }
}
