using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;

namespace Bptf.Web.Queries;

/// <summary>A monitor's components, in Gini order.</summary>
public sealed record ComponentList(string Monitor, IReadOnlyList<ComponentSummary> Components);

/// <summary>Reads the monitors as they stand now.</summary>
internal sealed class MonitorReader(Store store, FileCache cache)
{
    /// <summary>The monitors, or the one named.</summary>
    public IReadOnlyList<MonitorState> States(string? monitor = null)
    {
        if (string.IsNullOrEmpty(monitor))
        {
            return store.Monitors.ReadStates();
        }

        var names = store.Monitors.Names();
        if (!names.Contains(monitor))
        {
            throw RequestException.Bad("monitor", $"one of: {string.Join(", ", names)}");
        }

        return store.Monitors.ReadState(monitor) is { } state ? [state] : [];
    }

    /// <summary>The one named, or else the first that has been fitted.</summary>
    public MonitorState Choose(string? monitor) =>
        States(monitor).OrderBy(state => state.LastRefit is null).FirstOrDefault()
        ?? throw RequestException.NotFound("No monitor has looked at the data yet.");

    public IReadOnlyList<Alert> Firing(AlertFilter filter) =>
        Alert.InGiniOrder(States(filter.Monitor).SelectMany(state => state.Firing).Where(filter.Matches));

    public async Task<ComponentList> ComponentsAsync(MonitorState state)
    {
        if (state.LastRefit is not { } refit)
        {
            return new(state.Monitor.Name, []);
        }

        var components = await cache.GetAsync(
            store.Monitors.ModelPath(state.Monitor.Name, refit.Model),
            () => Task.FromResult(store.Monitors.ReadModel(state)?.Components ?? []),
            all => all.Sum(component => 100L * (30 + component.Profile.Count)));

        // The model keeps the alerts' own components after its standing ones.
        return new(state.Monitor.Name, [.. components.OrderByDescending(component => component.Gini)]);
    }

    public MuteList Mutes()
    {
        try
        {
            return new MuteFile(store).Read();
        }
        catch (DamagedFileException)
        {
            // Nothing is muted then, and the alerts must still be seen.
            return MuteList.Empty;
        }
    }
}
