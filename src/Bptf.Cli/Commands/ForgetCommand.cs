using System.CommandLine;
using Bptf.Aggregator;
using Bptf.Cli.Output;
using Bptf.Ingestor.Pulling.Ledgers;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using static Bptf.Storage.Status.StatusWords;

namespace Bptf.Cli.Commands;

internal sealed class ForgetCommand() : BptfCommand(
    "forget",
    "Remove a feed's events, coverage and ledger entries, for some days or all.",
    "bptf forget --feed custom --from 2025-04-08 --to 2025-04-08",
    Feed, From, To, Yes, DryRun, Flags.Data, Flags.Config, Flags.Json)
{
    private static readonly Option<string> Feed = new("--feed")
    {
        HelpName = "NAME",
        Description = "The feed to remove them from.",
        Required = true,
    };

    private static readonly Option<DateOnly?> From = Flags.Date("--from", "The first day to remove.");
    private static readonly Option<DateOnly?> To = Flags.Date("--to", "The last day to remove.");
    private static readonly Option<bool> Yes = new("--yes") { Description = "Remove them without asking." };

    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "Only say what would be removed." };
    /// <summary>
    /// The feed's folders go last, so that after a crash it can still be named and the work be finished.
    /// </summary>
    /// <returns>The sum of the counts that went, and the number of ledger entries.</returns>
    internal static async Task<(long Events, long LedgerEntries)> ForgetAsync(
        Store store, string feed, DateOnly first, DateOnly last, CancellationToken cancellation)
    {
        using var ledgers = new LedgerForgetting(store, feed, first, last);
        await ledgers.HoldPullsAsync(cancellation);
        var events = await new Forgetting(store, feed, first, last).RunAsync(cancellation);
        var entries = await ledgers.RunAsync(cancellation);
        store.RemoveEmptyFolders(feed);
        return (events, entries);
    }

    protected override async Task<int> RunAsync(Invocation run)
    {
        var first = run.Get(From) ?? Days.Earliest;
        var last = run.Get(To) ?? Days.Latest;
        if (first > last)
        {
            throw new UsageException("--from must not be after --to.");
        }

        var store = run.OpenStore();
        var feed = store.ChooseFeed(run.Get(Feed));
        var extent = await SurveyAsync(store, feed, first, last, run.Cancellation);
        foreach (var file in extent.WatchedFiles)
        {
            Terminal.Warning($"{file} came from the watched folder. While it is there, the service reads it again.");
        }

        if (!run.Json)
        {
            Terminal.Line(extent.Sentence());
        }

        var isAgreed = !run.Get(DryRun) && (run.Get(Yes) || extent.IsEmpty || await AskAsync(run));
        if (isAgreed)
        {
            var (events, entries) = await ForgetAsync(store, feed, first, last, run.Cancellation);
            extent = extent with { Events = events, LedgerEntries = entries, Forgotten = true };
        }

        await PrintAsync(extent, run.Json, run.Get(DryRun));
        return isAgreed || run.Get(DryRun) ? ExitCode.Done : ExitCode.Failed;
    }

    private static async Task<Extent> SurveyAsync(
        Store store, string feed, DateOnly first, DateOnly last, CancellationToken cancellation)
    {
        var (events, days) = await new Forgetting(store, feed, first, last).SurveyAsync(cancellation);
        using var ledgers = new LedgerForgetting(store, feed, first, last);
        var (entries, watchedFiles) = ledgers.Survey();
        return new(feed, events, days.Count, entries, watchedFiles)
        {
            From = days.Count > 0 ? days[0] : null,
            To = days.Count > 0 ? days[^1] : null,
        };
    }

    private static async Task<bool> AskAsync(Invocation run)
    {
        if (Console.IsInputRedirected || run.Json)
        {
            return false;
        }

        Console.Error.Write("Forget them? This cannot be undone. [y/N] ");

        // The console's own asynchronous read blocks, and would not end at Ctrl+C.
        var answer = await Task.Run(Console.ReadLine).WaitAsync(run.Cancellation);
        return answer?.Trim().ToLowerInvariant() is "y" or "yes";
    }

    private static async Task PrintAsync(Extent extent, bool asJson, bool isDryRun)
    {
        if (asJson)
        {
            await Terminal.WriteJsonAsync(extent);
        }

        if (!extent.Forgotten)
        {
            Terminal.Note(isDryRun
                ? "This was a dry run: nothing was forgotten."
                : "Nothing was forgotten. To forget them without being asked, add --yes.");
        }
        else if (!asJson && !extent.IsEmpty)
        {
            Terminal.Line($"Forgot {Counted(extent.Events, "event")}. The next refit examines their alerts again.");
            if (extent.LedgerEntries > extent.WatchedFiles.Count)
            {
                Terminal.Line("A service that keeps those days up will pull their exports again.");
            }
        }
    }

    /// <summary>What there is to forget, or what was forgotten.</summary>
    private sealed record Extent(
        string Feed, long Events, int Days, long LedgerEntries, IReadOnlyList<string> WatchedFiles)
    {
        public DateOnly? From { get; init; }

        public DateOnly? To { get; init; }

        public bool Forgotten { get; init; }

        internal bool IsEmpty => Days == 0 && LedgerEntries == 0;

        public string Sentence()
        {
            if (IsEmpty)
            {
                return $"{Feed} holds nothing on those days.";
            }

            var range = From == To ? From?.Iso() : $"{From?.Iso()} to {To?.Iso()}";
            var days = Days == 0 ? "" : $" on {Counted(Days, "day")} ({range})";
            var exports = Counted(LedgerEntries, "export");
            return $"{Feed} holds {Counted(Events, "event")}{days}, and {exports} in its ledger.";
        }
    }
}
