using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Web.Queries;

/// <summary>Finds the evidence behind a count: its articles, and the rest of its events that name no source.</summary>
internal sealed class EventPageReader(Store store, MonitorReader monitors, AlertReader alerts, SourceReader sources)
{
    private const int GroupsPerPage = 40;

    public async Task<EventScope> ScopeAsync(EventQuery query)
    {
        Alert? alert = null;
        if (!string.IsNullOrEmpty(query.Alert))
        {
            alert = (await alerts.ReadAsync(query.Alert, Parameters.Date("at", query.At))).Alert;
        }

        var monitor = ChooseMonitor(alert?.Monitor ?? query.Monitor, query.Feed);
        var feed = monitor?.Feed ?? ChooseFeed(query.Feed);
        var covered = store.Coverage.Read(feed).Days;
        return new(query, feed, monitor, covered.Count > 0 ? covered[^1] : Days.Earliest, alert);
    }

    /// <param name="page">Null for all pages in one.</param>
    public async Task<EventPage> ReadAsync(EventScope scope, int? page)
    {
        var days = store.Coverage.Read(scope.Feed).Days.Where(day => day >= scope.From && day <= scope.To).ToList();
        var groups = FoldedArticle.Fold(await sources.ReadAsync(scope, days));
        if (scope.Words is { } words)
        {
            groups.RemoveAll(group => !WordSearch.Finds(words, group.Text()));
        }

        var ordered = groups.OrderByDescending(group => Aptness(group, scope.Alert))
            .ThenByDescending(group => group.Copies)
            .ThenByDescending(group => group.Events)
            .ThenBy(group => group.Article.Key, StringComparer.Ordinal);
        var size = page is null ? Math.Max(1, groups.Count) : GroupsPerPage;
        return new(
            scope.Feed,
            scope.From,
            scope.To,
            days.Count,
            groups.Sum(group => group.Events),
            groups.Count(group => group.HasSource),
            page ?? 1,
            Math.Max(1, (groups.Count + size - 1) / size),
            [.. ordered.Skip(((page ?? 1) - 1) * size).Take(size).Select(group => group.ToGroup())]);
    }

    /// <summary>The covered days nearest to a scope, before it and after it.</summary>
    public (DateOnly? Before, DateOnly? After) Neighbours(EventScope scope)
    {
        var covered = store.Coverage.Read(scope.Feed).Days;
        return (
            covered.Where(day => day < scope.From).Max(day => (DateOnly?)day),
            covered.Where(day => day > scope.To).Min(day => (DateOnly?)day));
    }

    /// <summary>
    /// Articles whose address tells their story come first and, among an alert's, those with most of its keywords.
    /// </summary>
    private static int Aptness(FoldedArticle group, Alert? alert)
    {
        if (group.Article.Headline is not { } headline)
        {
            return -1;
        }

        if (headline == alert?.Headline)
        {
            return int.MaxValue;
        }

        return alert?.Keywords.Count(keyword => WordSearch.StartsAWord(keyword, headline)) ?? 0;
    }

    /// <summary>The one named, or else one of the shortest steps, unless a feed is asked for by itself.</summary>
    private MonitorDefinition? ChooseMonitor(string? monitor, string? feed)
    {
        if (!string.IsNullOrEmpty(monitor))
        {
            return monitors.Choose(monitor).Monitor;
        }

        var fitted = monitors.States().Where(state => state.LastRefit is not null).Select(state => state.Monitor);
        return string.IsNullOrEmpty(feed) ? fitted.MinBy(one => one.Calendar.Size) : null;
    }

    private string ChooseFeed(string? feed)
    {
        var feeds = store.Feeds();
        if (feeds.Count == 0)
        {
            throw RequestException.NotFound("The store holds no events yet.");
        }

        var chosen = string.IsNullOrEmpty(feed) ? feeds[0] : feed;
        return feeds.Contains(chosen)
            ? chosen
            : throw RequestException.Bad("feed", $"one of: {string.Join(", ", feeds)}");
    }
}
