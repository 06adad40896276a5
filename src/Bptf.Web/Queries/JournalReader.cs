using Bptf.Shared.Alerts;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Web.Queries;

/// <summary>Reads the monitors' journals, as transitions and as episodes.</summary>
internal sealed class JournalReader(Store store, FileCache cache, MonitorReader monitors, StepRecords records)
{
    private const int EpisodesPerPage = 40;

    /// <summary>The latest first, and without the bulk of their alerts.</summary>
    public async Task<List<AlertTransition>> TransitionsAsync(string? monitor)
    {
        var transitions = new List<AlertTransition>();
        foreach (var state in monitors.States(monitor))
        {
            transitions.AddRange(await TransitionsAsync(state));
        }

        return [.. transitions.OrderByDescending(one => (one.Time, one.Sequence))];
    }

    /// <summary>In the order in which they began.</summary>
    public async Task<List<JournalledAlert>> EpisodesAsync(MonitorState state)
    {
        var transitions = await TransitionsAsync(state);
        var firstRefit = transitions.Find(one => one.Alert.Kind != AlertKind.StaleFeed)?.Time;
        var episodes = new List<JournalledAlert>();
        foreach (var ofAlert in transitions.GroupBy(one => one.Alert.Id))
        {
            var episode = new JournalledAlert([.. ofAlert]);
            var first = episode.First.Alert;
            if (episode.First.Time == firstRefit && !first.Hindsight)
            {
                var earlierSteps = state.Monitor.Calendar.Steps(first.Since, first.Step.AddDays(-1));
                episode = episode with { Unannounced = await records.FollowAsync(state, first.Id, earlierSteps) };
            }

            episodes.Add(episode);
        }

        return episodes;
    }

    /// <summary>A transition's alert with all its figures.</summary>
    public Alert Whole(MonitorState state, AlertTransition transition) =>
        store.Journal.Read(state, transition.Sequence - 1).First().Alert;

    public async Task<HistoryPage> HistoryAsync(AlertFilter filter, int page)
    {
        var found = new List<(AlertTransition Last, AlertHistory History)>();
        foreach (var state in monitors.States(filter.Monitor))
        {
            var firing = state.Firing.ToLookup(alert => alert.Id);
            foreach (var episode in await EpisodesAsync(state))
            {
                // A firing alert's headline and figures move on between its transitions.
                var latest = firing[episode.Id].FirstOrDefault() ?? episode.Last.Alert;
                if (filter.Matches(latest) || episode.Told(latest).Stages.Any(filter.Matches))
                {
                    found.Add((episode.Last, episode.Told(Slim(latest) with { Component = null })));
                }
            }
        }

        // One first refit records all its episodes at one time, and their steps then tell them apart.
        var pages = found.OrderByDescending(one => (one.Last.Time, one.Last.Alert.Step, one.Last.Sequence))
            .Select(one => one.History)
            .Chunk(EpisodesPerPage)
            .ToList();
        return new(page, Math.Max(1, pages.Count), pages.ElementAtOrDefault(page - 1) ?? [], found.Count);
    }

    private static Alert Slim(Alert alert)
    {
        var component = alert.Component is null
            ? null
            : alert.Component with { Senders = [], Receivers = [], Actions = [], Profile = [], Evidence = [] };
        return alert with { Component = component, Series = [], Evidence = [] };
    }

    private async Task<List<AlertTransition>> TransitionsAsync(MonitorState state)
    {
        var transitions = new List<AlertTransition>();
        for (var page = 0L; page * AlertJournal.PageSize < state.Sequence; page++)
        {
            transitions.AddRange(await cache.GetAsync(
                store.Journal.PathOf(state.Monitor.Name, page),
                () => Task.FromResult(ReadPage(state, page)),
                slim => 2000L * slim.Count));
        }

        return transitions.FindAll(transition => transition.Sequence <= state.Sequence);
    }

    // All of the page is kept, because a refit commits what it has appended without writing the page again.
    private List<AlertTransition> ReadPage(MonitorState state, long page)
    {
        var toPageEnd = state with { Sequence = (page + 1) * AlertJournal.PageSize };
        return
        [
            .. store.Journal.Read(toPageEnd, page * AlertJournal.PageSize)
                .Select(transition => transition with { Alert = Slim(transition.Alert) }),
        ];
    }
}
