using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;

namespace Bptf.Delivery.Sending;

/// <summary>The monitors and mutes as a round found them. One damaged file holds up nothing else.</summary>
/// <param name="Problems">What could not be read, as sentences.</param>
internal sealed record StoreSnapshot(IReadOnlyList<MonitorState> States, MuteList Mutes, IReadOnlyList<string> Problems)
{
    public static StoreSnapshot Read(Store store, bool withMutes)
    {
        var problems = new List<string>();
        var states = ReadStates(store, problems);
        var mutes = withMutes ? ReadMutes(store, problems) : MuteList.Empty;
        return new StoreSnapshot(states, mutes, problems);
    }

    private static List<MonitorState> ReadStates(Store store, List<string> problems)
    {
        var states = new List<MonitorState>();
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
            }
        }

        return states;
    }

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
