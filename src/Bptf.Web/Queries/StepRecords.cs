using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Web.Queries;

/// <summary>Reads what a monitor recorded of each step that it examined.</summary>
internal sealed class StepRecords(Store store, FileCache cache)
{
    private const string MonthFiles = "????-??.json.gz";

    /// <summary>The alerts that fired or ended in a step, or null where there is no record of it.</summary>
    public async Task<IReadOnlyList<Alert>?> AlertsAsync(MonitorState state, DateOnly step) =>
        (await MonthAsync(state, step)).FirstOrDefault(examined => examined.Step == step)?.Alerts;

    /// <summary>One alert as it stood in each of some steps that has a record of it.</summary>
    public async Task<List<Alert>> FollowAsync(MonitorState state, string id, IEnumerable<DateOnly> steps)
    {
        var found = new List<Alert>();
        foreach (var step in steps)
        {
            found.AddRange((await AlertsAsync(state, step) ?? []).Where(alert => alert.Id == id));
        }

        return found;
    }

    public async Task<DateOnly?> FirstStepAsync(MonitorState state)
    {
        var folder = Path.GetDirectoryName(store.Steps.PathOf(state.Monitor.Name, Days.Earliest))!;
        var name = store.Disk.List(folder, MonthFiles).Select(file => file.Name).Min(StringComparer.Ordinal);
        if (name is null || !Days.TryParse(name.Split('.')[0] + "-01", out var month))
        {
            return null;
        }

        return (await MonthAsync(state, month)).Min(examined => (DateOnly?)examined.Step);
    }

    private Task<IReadOnlyList<ExaminedStep>> MonthAsync(MonitorState state, DateOnly day) => cache.GetAsync(
        store.Steps.PathOf(state.Monitor.Name, day),
        () => Task.FromResult(ReadMonthIfSound(state, day)),
        steps => steps.Sum(step => 100 + (15_000L * step.Alerts.Count)));

    private IReadOnlyList<ExaminedStep> ReadMonthIfSound(MonitorState state, DateOnly day)
    {
        try
        {
            return store.Steps.ReadMonth(state.Monitor.Name, day);
        }
        catch (DamagedFileException)
        {
            // The alerts must still be seen. The steps of this month now count as having no record.
            return [];
        }
    }
}
