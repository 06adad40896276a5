using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;

namespace Bptf.Web.Queries;

/// <summary>All that an alert's page tells.</summary>
/// <param name="At">The past step that it is shown in, or null where it is shown as it last stood.</param>
/// <param name="Course">The alert in its latest steps and at its transitions, oldest first.</param>
/// <param name="Earlier">Its main two's earlier episodes as they began, the latest first.</param>
public sealed record AlertDetails(
    AlertHistory History,
    DateOnly? At,
    IReadOnlyList<Alert> Course,
    IReadOnlyList<Alert> Earlier,
    Mute? Mute)
{
    /// <summary>The patterns that turned into this warning.</summary>
    public IReadOnlyList<Alert> GrewFrom { get; init; } = [];
}

/// <summary>Reads one alert, as it last stood or as it stood in a past step.</summary>
internal sealed class AlertReader(
    Store store, MonitorReader monitors, JournalReader journal, StepRecords records, TimeProvider time)
{
    /// <summary>An expectation that rests on fewer steps than this can be far off, and would dwarf the data.</summary>
    private const int StepsBehindAnExpectation = 5;

    private const int CourseSteps = 14;
    private const int EarlierEpisodes = 8;

    public async Task<AlertHistory> ReadAsync(string id, DateOnly? at) => (await FindAsync(id, at)).History;

    public async Task<AlertDetails> DetailsAsync(string id, DateOnly? at)
    {
        var (state, episode, history) = await FindAsync(id, at);
        var alert = history.Alert;
        var episodes = await journal.EpisodesAsync(state);

        // Warnings get the places first, because relations are many.
        var earlier = episodes.Select(other => other.Opening)
            .Where(other => other.Step < history.Opening.Step && Participants.ShareMainTwo(other, alert))
            .OrderByDescending(other => (other.Kind == AlertKind.Surge, other.Step))
            .Take(EarlierEpisodes)
            .OrderByDescending(other => other.Step);

        var isLatest = at is null || alert.Step >= Latest(state, id, episode)?.Step;
        var isPresent = isLatest && alert.Status == AlertStatus.Firing;
        var stepEnd = state.Monitor.Calendar.Add(alert.Step, 1).UtcStart();
        return new(
            history,
            isLatest ? null : alert.Step,
            await CourseAsync(state, history),
            [.. earlier],
            monitors.Mutes().Find(alert, isPresent ? time.GetUtcNow() : stepEnd))
        {
            GrewFrom = [.. episodes.Select(other => other.Last.Alert).Where(other => other.Became == id)],
        };
    }

    /// <summary>A component of the model or, once the model has let go of it, the copy that its alert kept.</summary>
    /// <returns>The component, and the alert that kept it where it is a copy.</returns>
    public async Task<(ComponentSummary Component, Alert? KeptBy)> ComponentAsync(MonitorState state, int? id)
    {
        var model = await monitors.ComponentsAsync(state);
        if (model.Components.FirstOrDefault(component => component.Id == id) is { } fitted)
        {
            return (fitted, null);
        }

        var transition = (await journal.EpisodesAsync(state)).SelectMany(episode => episode.Transitions)
            .LastOrDefault(one => one.Alert.Component is { } component && component.Id == id)
            ?? throw RequestException.NotFound($"The model of {state.Monitor.Name} has no component {id} now.");
        var keptBy = journal.Whole(state, transition);
        return (keptBy.Component!, keptBy);
    }

    private Alert WithoutEarlyExpectations(MonitorState state, Alert alert)
    {
        var tooEarly = store.Coverage.Read(state.Monitor.Feed).Days
            .Select(state.Monitor.Calendar.StartOf).Distinct().Take(StepsBehindAnExpectation).ToList();
        var series = alert.Series.Select(step => tooEarly.Contains(step.Step) ? step with { Expected = null } : step);
        return alert with { Series = [.. series] };
    }

    private static Alert? Latest(MonitorState state, string id, JournalledAlert? episode) =>
        state.Firing.FirstOrDefault(alert => alert.Id == id) ?? episode?.Last.Alert;

    private async Task<(MonitorState State, JournalledAlert? Episode, AlertHistory History)> FindAsync(
        string id, DateOnly? at)
    {
        foreach (var state in monitors.States().Where(one => id.StartsWith(one.Monitor.Name, StringComparison.Ordinal)))
        {
            var episode = (await journal.EpisodesAsync(state)).Find(one => one.Id == id);
            if (Latest(state, id, episode) is not { } latest)
            {
                continue;
            }

            if (episode is null)
            {
                return (state, null, new(WithoutEarlyExpectations(state, latest), []));
            }

            var step = at is { } day ? state.Monitor.Calendar.StartOf(day) : latest.Step;
            if (step < latest.Step)
            {
                var then = await AsItStoodAsync(state, episode, step);
                return (state, episode, episode.Told(WithoutEarlyExpectations(state, then), until: step));
            }

            var whole = state.Firing.Contains(latest) ? latest : journal.Whole(state, episode.Last);
            return (state, episode, episode.Told(WithoutEarlyExpectations(state, whole)));
        }

        throw RequestException.NotFound("There is no such alert.");
    }

    private async Task<Alert> AsItStoodAsync(MonitorState state, JournalledAlert episode, DateOnly step)
    {
        if (step < episode.Opening.Step)
        {
            throw RequestException.NotFound("This alert had not fired by then.");
        }

        var transition = episode.Transitions.FindLast(one => one.Alert.Step <= step) ?? episode.First;
        var journalled = journal.Whole(state, transition);
        var recorded = (await records.FollowAsync(state, episode.Id, [step])).FirstOrDefault();

        // A step's record has only the last of the component's time factors, and the journal has them all.
        return recorded is null ? journalled : recorded with { Component = journalled.Component };
    }

    private async Task<List<Alert>> CourseAsync(MonitorState state, AlertHistory history)
    {
        var alert = history.Alert;
        var latestSteps = state.Monitor.Calendar.Steps(history.Opening.Step, alert.Step).TakeLast(CourseSteps);
        List<Alert> course = [alert, .. await records.FollowAsync(state, alert.Id, latestSteps), .. history.Stages];
        return [.. course.DistinctBy(one => (one.Step, one.Status)).OrderBy(one => (one.Step, one.Status))];
    }
}
