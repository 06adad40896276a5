using Bptf.Shared;
using Bptf.Shared.Time;
using Bptf.Storage.Status;
using Spectre.Console;
using static Bptf.Storage.Status.StatusWords;

namespace Bptf.Cli.Output;

internal static class StatusTables
{
    private const int GapsShown = 3;

    public static void Print(StoreStatus status)
    {
        var now = status.Time;
        var roles = string.Join(", ", status.Running);
        Terminal.Line(roles.Length > 0 ? $"Running: {roles}" : "No service is running on it.");
        if (status.Feeds.Count == 0)
        {
            Terminal.Line(status.Running.Contains(RunningRoles.Ingestor)
                ? "It holds no events yet."
                : "It holds no events yet. Add some with `bptf ingest`, `bptf pull` or `bptf run`.");
        }

        PrintFeeds(status.Feeds, now);
        PrintPulls(status.Pulls, now);
        PrintConsumers(status.Consumers, status.Running.Contains(RunningRoles.Aggregator), now);
        PrintMonitors(status.Monitors, now);
        if (status is { Feeds.Count: > 0, Monitors.Count: 0, Damaged.Count: 0 })
        {
            Terminal.Line("\nNo model has been fitted yet. Fit one with `bptf train`.");
        }

        PrintDeliveries(status.Deliveries, now);
    }

    /// <summary>Names the files that a command had to do without.</summary>
    /// <returns>The command's exit code.</returns>
    public static int Report(IReadOnlyList<DamagedFile> damaged)
    {
        foreach (var (file, reason) in damaged)
        {
            Terminal.Error($"{file} cannot be read, and is left out: {reason}. Run `bptf verify`.");
        }

        return damaged is [] ? ExitCode.Done : ExitCode.Failed;
    }

    private static void PrintFeeds(IReadOnlyList<FeedStatus> feeds, DateTimeOffset now) => Section(
        feeds,
        ["Feed", ">Events", "Covers", ">Days", ">Missing", "Data"],
        FeedNotes,
        feed =>
        [
            feed.Name,
            $"{feed.Events:N0}",
            feed.First is null ? "nothing" : $"{feed.First:O} to {feed.Last:O}",
            $"{feed.CoveredDays:N0}",
            $"{feed.MissingDays:N0}",
            feed.Freshness(now),
        ]);

    private static void PrintPulls(IReadOnlyList<PullReport> pulls, DateTimeOffset now) => Section(
        pulls,
        ["Source", "Last pull", "Next", ">Done", ">To fetch", ">Lacking"],
        PullNotes,
        pull =>
        [
            pull.Source,
            Past(pull.LastPull, now),
            NextPull(pull, now),
            $"{pull.Done:N0}",
            $"{pull.Pending:N0}",
            $"{pull.Gaps.Sum(gap => gap.Exports):N0}",
        ]);

    private static void PrintConsumers(
        IReadOnlyList<ConsumerReport> consumers, bool isAggregating, DateTimeOffset now) => Section(
        consumers,
        ["Consumer group", ">Lag", ">Lost", "Measured"],
        consumer => consumer.Problem is null ? [] : [$"{consumer.Group} makes no progress: {consumer.Problem}"],
        consumer =>
        [
            consumer.Group,
            isAggregating && consumer.IsCurrent(now) ? $"{consumer.Lag:N0}" : "unknown",
            $"{consumer.Lost:N0}",
            Past(consumer.Time, now),
        ]);

    private static void PrintMonitors(IReadOnlyList<MonitorStatus> monitors, DateTimeOffset now) => Section(
        monitors,
        ["Monitor", "State", "Newest step", "Last refit", "Next", ">Firing"],
        MonitorNotes,
        monitor =>
        [
            monitor.Name,
            monitor.State(),
            monitor is { LastRefit: { } refit, Definition: { } definition }
                ? $"{definition.Calendar.Size.Word()} {refit.Step.Iso()}"
                : "none",
            Past(monitor.LastRefit?.Time, now),
            Due(monitor.NextRefit, now),
            $"{monitor.Firing}",
        ]);

    private static void PrintDeliveries(IReadOnlyList<DeliveryReport> deliveries, DateTimeOffset now) => Section(
        deliveries,
        ["Receiver", ">Pending", "Last delivery", "Failing since"],
        DeliveryNotes,
        delivery =>
        [
            delivery.Receiver,
            $"{delivery.Pending:N0}",
            Past(delivery.LastDelivery, now),
            delivery.FailingSince is null ? "" : Past(delivery.FailingSince, now),
        ]);

    private static string Past(DateTimeOffset? time, DateTimeOffset now) =>
        time is { } then ? Relative(then, now) : "never";

    private static string NextPull(PullReport pull, DateTimeOffset now) => pull switch
    {
        { Source: PullReport.Folder, Address: not null } => "when a file comes",
        { Pending: > 0 } => "after this one",
        _ => Due(pull.NextPull, now),
    };

    private static void Section<T>(
        IReadOnlyList<T> items, string[] headers, Func<T, IEnumerable<string>> notes, Func<T, string[]> cells)
    {
        if (items is [])
        {
            return;
        }

        Terminal.Line();
        Terminal.Out.Write(items.Aggregate(Terminal.Table(headers), (table, item) => table.Row(cells(item))));
        foreach (var note in items.SelectMany(notes))
        {
            Terminal.Line(note);
        }
    }

    private static IEnumerable<string> FeedNotes(FeedStatus feed)
    {
        if (feed.Stray() is { } stray)
        {
            yield return stray;
        }

        if (feed.Gaps.Count > 0)
        {
            var gaps = Newest(feed.Gaps, gap => gap.Span());
            yield return $"{feed.Name} lacks {Counted(feed.MissingDays, "day")}: {gaps}.";
        }

        if (feed.PartDays > 0)
        {
            yield return $"{feed.Name} covers {Counted(feed.PartDays, "day")} only in part.";
        }
    }

    private static IEnumerable<string> PullNotes(PullReport pull)
    {
        if (pull.Progress() is { } progress)
        {
            yield return progress;
        }

        if (pull.Trouble() is { } trouble)
        {
            yield return $"{pull.Source}: {trouble}";
        }

        foreach (var gaps in pull.Gaps.GroupBy(gap => gap.Reason))
        {
            var exports = Counted(gaps.Sum(gap => gap.Exports), "export");
            var newest = Newest(
                [.. gaps], gap => gap.Detail is null ? gap.Span() : $"{gap.Span()} ({gap.Detail.TrimEnd('.')})");
            yield return $"{pull.Source}, {gaps.Key.Phrase()} ({exports}): {newest}.";
        }

        foreach (var notice in pull.Notices)
        {
            yield return $"{pull.Source}: {notice}";
        }
    }

    private static IEnumerable<string> MonitorNotes(MonitorStatus monitor)
    {
        if (monitor.Examined() is { } examined)
        {
            yield return $"{monitor.Name}: {examined}";
        }

        if (monitor.CanSee is { } limit)
        {
            yield return $"{monitor.Name}: {limit}";
        }

        if (monitor.Waiting is not null)
        {
            yield return $"{monitor.Name} is waiting: {monitor.Waiting}";
        }

        if (monitor.Error is not null)
        {
            yield return $"{monitor.Name} failed: {monitor.Error}";
        }
    }

    private static IEnumerable<string> DeliveryNotes(DeliveryReport delivery)
    {
        if (delivery.Error is not null)
        {
            yield return delivery.FailingSince is null
                ? $"{delivery.Receiver}: {delivery.Error}"
                : $"{delivery.Receiver} is failing: {delivery.Error}";
        }
    }

    private static string Newest<T>(IReadOnlyList<T> gaps, Func<T, string> describe) =>
        string.Join(", ", gaps.TakeLast(GapsShown).Select(describe))
        + (gaps.Count > GapsShown ? $", and {Counted(gaps.Count - GapsShown, "earlier gap")} that --json lists" : "");
}
