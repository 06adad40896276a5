using Bptf.Shared;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;

namespace Bptf.Trainer.Monitors;

/// <summary>The monitors in the settings or, where those name none, a daily and a weekly one for each feed.</summary>
public sealed class MonitorCatalog(Store store, IReadOnlyDictionary<string, MonitorOptions> configured)
{
    /// <summary>The monitor that a command's flags ask for.</summary>
    public EventMonitor Choose(string? name, string? feed, StepSize? step, DayOfWeek? weekStart)
    {
        if (name is not null && (step is not null || weekStart is not null))
        {
            throw new UsageException("A monitor has its own step: give --monitor, or --step and --week-start.");
        }

        if (weekStart is not null && step != StepSize.Week)
        {
            throw new UsageException("--week-start goes with --step week.");
        }

        if (name is null && step is null && feed is null && configured.Count == 1)
        {
            name = configured.Keys.Single();
        }

        if (name is null)
        {
            return Default(store.ChooseFeed(feed), step ?? StepSize.Day, weekStart);
        }

        return configured.TryGetValue(name, out var options)
            ? new(name, store.ChooseFeed(options.Feed ?? feed), options)
            : Defaults(Enum.GetValues<StepSize>()).Find(monitor => monitor.Name == name) ?? throw new UsageException(
                $"There is no monitor '{name}'. Known: {string.Join(", ", Scheduled().Select(m => m.Name))}.");
    }

    /// <summary>Whether a stored monitor is in the settings, or has the name of one that needs none.</summary>
    public bool Has(MonitorDefinition monitor) =>
        configured.ContainsKey(monitor.Name) || monitor.Name == DefaultName(monitor.Feed, monitor.Calendar.Size);

    /// <summary>Whether a monitor that the service does not run may still be refitted by <c>bptf train</c>.</summary>
    internal bool IsRunByHand(MonitorDefinition monitor) =>
        configured.Count == 0 && Has(monitor) && store.Feeds().Contains(monitor.Feed);

    /// <summary>The monitors that the service runs.</summary>
    internal List<EventMonitor> Scheduled()
    {
        var feeds = store.Feeds();
        var awaited = AwaitedFeeds().Except(feeds).ToList();
        if (configured.Count == 0)
        {
            // One monitor is enough to say that a source never delivers.
            return [.. Defaults([StepSize.Day, StepSize.Week]), .. awaited.Select(f => Default(f, StepSize.Day, null))];
        }

        var candidates = feeds.Count > 0 ? feeds : awaited;
        var monitors = new List<EventMonitor>();
        foreach (var (name, options) in configured)
        {
            var feed = options.Feed ?? KeptFeed(name, feeds) ?? (candidates.Count == 1 ? candidates[0] : null);
            if (feed is not null)
            {
                monitors.Add(new(name, feed, options));
            }
        }

        return monitors;
    }

    /// <summary>The monitors that cannot run, because they name no feed and the store has several.</summary>
    internal List<string> WithoutFeed(List<EventMonitor> scheduled) =>
        store.Feeds().Count > 1 ? [.. configured.Keys.Except(scheduled.Select(monitor => monitor.Name))] : [];

    private static string DefaultName(string feed, StepSize step)
    {
        var suffix = step switch { StepSize.Day => "-daily", StepSize.Week => "-weekly", _ => "-monthly" };
        return feed[..Math.Min(feed.Length, 56)] + suffix;
    }

    /// <summary>A monitor that names no feed keeps the one whose data it first looked at.</summary>
    private string? KeptFeed(string name, IReadOnlyList<string> feeds) =>
        Stored(name) is { } state && (state.LastRefit is not null || feeds.Contains(state.Monitor.Feed))
            ? state.Monitor.Feed
            : null;

    /// <summary>The feeds that the service's sources should fill. A folder may rightly stay empty.</summary>
    private IEnumerable<string> AwaitedFeeds() => store.ReadReports<PullReport>()
        .Where(source => source.Address is not null && NameRule.IsValid(source.Feed))
        .Where(source => source.Source != PullReport.Folder || source.NeverDelivered || IsAlerting(source.Feed))
        .Select(source => source.Feed);

    private bool IsAlerting(string feed) => Stored(DefaultName(feed, StepSize.Day))?.Firing.Count > 0;

    private List<EventMonitor> Defaults(StepSize[] steps) =>
        [.. store.Feeds().SelectMany(feed => steps.Select(step => Default(feed, step, null)))];

    private EventMonitor Default(string feed, StepSize step, DayOfWeek? weekStart)
    {
        var name = DefaultName(feed, step);
        var options = configured.GetValueOrDefault(name)
            ?? new() { WeekStart = Stored(name)?.Monitor.Calendar.WeekStart ?? DayOfWeek.Monday };
        return new(name, feed, options with { Step = step, WeekStart = weekStart ?? options.WeekStart });
    }

    private MonitorState? Stored(string name)
    {
        try
        {
            return store.Monitors.ReadState(name);
        }
        catch (DamagedFileException)
        {
            // The next refit reports it, and writes a new one.
            return null;
        }
    }
}
