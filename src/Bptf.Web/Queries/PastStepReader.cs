using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Web.Queries;

/// <summary>Reads a monitor's steps as they stood. Those of version 1.0 are rebuilt from the journal.</summary>
internal sealed class PastStepReader(Store store, StepRecords records, JournalReader journal)
{
    /// <summary>Where its past cannot be read, a monitor's state still tells its newest step.</summary>
    public async Task<MonitorPast> OfAsync(MonitorState state, RefitRecord refit)
    {
        try
        {
            return await ReadAsync(state, refit);
        }
        catch (DamagedFileException damage)
        {
            return new(state, [], [refit.Step], null) { Damage = damage };
        }
    }

    /// <summary>The alerts that fired or ended in a step, or null where the monitor did not examine it.</summary>
    public async Task<IReadOnlyList<Alert>?> AlertsAsync(MonitorPast past, DateOnly step)
    {
        if (!past.Steps.Contains(step))
        {
            return past.Damage is null ? null : throw past.Damage;
        }

        var recorded = await records.AlertsAsync(past.State, step);
        var journalled = past.Episodes.Select(episode => episode.In(step)).OfType<Alert>()
            .Where(alert => alert.Kind != AlertKind.StaleFeed);
        if (step == past.Steps[^1])
        {
            var ended = (recorded ?? []).Concat(journalled).Where(alert => alert.Status == AlertStatus.Resolved);
            return [.. past.State.Firing.UnionBy(ended, alert => alert.Id)];
        }

        if (recorded is not null)
        {
            return [.. recorded.Where(alert => alert.Kind != AlertKind.StaleFeed)];
        }

        // A step without a record, after records began, was passed over.
        return step > past.FirstRecorded ? null : [.. journalled];
    }

    private async Task<MonitorPast> ReadAsync(MonitorState state, RefitRecord refit)
    {
        var episodes = await journal.EpisodesAsync(state);
        var firstRecorded = await records.FirstStepAsync(state);
        var first = episodes.Where(episode => episode.First.Alert.Kind != AlertKind.StaleFeed)
            .Select(episode => episode.First.Alert.Step)
            .Append(firstRecorded ?? refit.Step)
            .Min();
        var steps = store.Coverage.Read(state.Monitor.Feed).Days
            .Select(state.Monitor.Calendar.StartOf)
            .Where(step => step >= first && step < refit.Step)
            .Distinct();
        return new(state, episodes, [.. steps, refit.Step], firstRecorded);
    }
}

/// <param name="Steps">The steps with data from the first that the monitor examined to the last.</param>
/// <param name="FirstRecorded">The first step of which it kept a record.</param>
internal sealed record MonitorPast(
    MonitorState State, List<JournalledAlert> Episodes, List<DateOnly> Steps, DateOnly? FirstRecorded)
{
    /// <summary>Why nothing is known of its earlier steps, if that is so.</summary>
    public DamagedFileException? Damage { get; init; }

    public StepCalendar Calendar => State.Monitor.Calendar;
}
