using System.Text.Json.Nodes;
using Bptf.Ingestor;
using Bptf.Shared.Cameo;
using Bptf.Shared.Text;
using Bptf.Shared.Time;
using static Bptf.Storage.Status.StatusWords;

namespace Bptf.Cli.Output;

/// <summary>What <c>ingest</c> and <c>pull</c> say of the files they read.</summary>
internal static class IngestReport
{
    private const int NoticesShown = 10;

    private const string NothingReplaced =
        "Nothing was changed: --replace takes only files that can be read whole. Mend them, and run it again.";

    public static async Task WriteAsync(IngestOutcome outcome, bool asJson)
    {
        var summary = outcome.Summary;
        PrintProblems(outcome);
        if (outcome.Replaced is not null && summary.Failed)
        {
            Terminal.Error(NothingReplaced);
        }

        if (asJson)
        {
            await Terminal.WriteJsonAsync(IngestJson.Of(outcome));
        }
        else
        {
            PrintResult(outcome);
        }
    }

    public static void Print(IngestSummary summary)
    {
        PrintProblems(summary);
        PrintResult(OutcomeOf(summary));
    }

    public static JsonObject ToJson(IngestSummary summary) => IngestJson.Of(OutcomeOf(summary));

    public static void PrintProblems(IngestSummary summary) => PrintProblems(OutcomeOf(summary));

    private static IngestOutcome OutcomeOf(IngestSummary summary) => new(summary, IngestAccount.Of(summary));

    private static void PrintResult(IngestOutcome outcome)
    {
        var summary = outcome.Summary;
        PrintReadings(summary);
        if (outcome.IsDryRun && summary.FirstEvents.Count > 0)
        {
            PrintFirstEvents(summary);
        }

        PrintAccount(summary, outcome.Account.Lines());
        if (outcome.Replaced is null)
        {
            PrintCoverage(summary);
        }

        foreach (var days in outcome.Replaced ?? [])
        {
            Terminal.Line($"Feed {days.Feed}: replaced {Counted(days.Days, "day")}, {Span(days.First, days.Last)}.");
            if (days.OtherDays.Added > 0)
            {
                Terminal.Line($"Its other days gained {Counted(days.OtherDays.Added, "event")} beside what they had.");
            }
        }

        if (outcome.IsDryRun)
        {
            Terminal.Line("This was a dry run: nothing was stored.");
        }
    }

    private static void PrintFirstEvents(IngestSummary summary)
    {
        var table = Terminal.Table("Date", "Sender", "Receiver", "Code", "Action", ">Count", "URL");
        foreach (var one in summary.FirstEvents)
        {
            table.Row(
                one.Date.Iso(), one.Sender.Code, one.Receiver.Code, $"{one.Code}",
                Actions.Name(one.Code.Action), $"{one.Count:N0}", one.Url ?? "");
        }

        Terminal.Line("The first events:");
        Terminal.Out.Write(table);
    }

    /// <summary>Writes notices, warnings, rejected rows and unreadable files to standard error.</summary>
    private static void PrintProblems(IngestOutcome outcome)
    {
        var summary = outcome.Summary;
        PrintSome("note", [.. summary.PassedOver]);
        PrintSome("note", [.. summary.Results.SelectMany(result => result.Notices)]);
        PrintSome("warning", [.. outcome.Warnings]);
        foreach (var result in summary.Results)
        {
            foreach (var problem in result.Errors)
            {
                Terminal.Error(problem);
            }

            if (result.Quarantine is { } path)
            {
                Terminal.Note($"note: {result.Name}: {Counted(result.Tally.Rejected, "row")} rejected, kept in {path}");
            }
        }
    }

    private static void PrintSome(string kind, List<string> texts)
    {
        foreach (var text in texts.Take(NoticesShown))
        {
            Terminal.Note($"{kind}: {ControlCharacters.Replace(text)}");
        }

        if (texts.Count > NoticesShown)
        {
            Terminal.Note($"{kind}: and {texts.Count - NoticesShown:N0} more, which --json lists");
        }
    }

    /// <summary>Says once for all the files that were read alike how that was.</summary>
    private static void PrintReadings(IngestSummary summary)
    {
        var readings = summary.Results.SelectMany(result => result.Readings);
        foreach (var alike in readings.GroupBy(reading => (reading with { File = "" }).Sentence))
        {
            var reading = alike.First();
            var others = alike.Count() - 1;
            var files = others > 0 ? $"{reading.File} and {others:N0} more" : reading.File;
            string[] lines =
            [
                $"{files}: read as {reading.Layout}, into feed {reading.Feed}.",
                $"  columns  {reading.ColumnsText}",
                $"  unread   {reading.UnreadText}",
                $"  actions  {reading.Codes}",
                $"  rows     {reading.Rows}",
            ];
            Array.ForEach(lines, line => Terminal.Line(ControlCharacters.Replace(line)));
        }
    }

    private static void PrintAccount(IngestSummary summary, List<(long Number, string Meaning)> events)
    {
        var total = summary.Total;
        var damaged = summary.Results.Count(result => result.Error is not null);
        var unread = damaged > 0 ? $"; {Counted(damaged, "file")} could not be read" : "";
        Terminal.Line(
            $"Read {Counted(total.Rows, "row")} from {Counted(summary.Results.Count - damaged, "file")}{unread}.");
        if (total.Rows == 0)
        {
            return;
        }

        (long Number, string Meaning)[] rows =
        [
            (total.Skipped.MissingActor, "rows skipped: no country for the sender or the receiver"),
            (total.Skipped.SelfAction, "rows skipped: the sender is the receiver"),
            (total.Skipped.Unclassified, "rows skipped: the action is not classified"),
            (total.Skipped.Repeated, "rows skipped: an earlier sheet or file in the archive has them"),
            (total.Rejected, "rows rejected"),
        ];
        foreach (var (number, meaning) in events.Concat(rows.Where(line => line.Number > 0)))
        {
            Terminal.Line($"{number,13:N0}  {meaning}");
        }
    }

    private static void PrintCoverage(IngestSummary summary)
    {
        var covering = summary.Results.Where(result => result.Feeds.Count == 1 && result.Covers.Count > 0);
        foreach (var feed in covering.GroupBy(result => result.Feeds[0]))
        {
            var periods = feed.SelectMany(result => result.Covers).ToList();
            var first = periods.Min(period => period.From).UtcDay();
            var last = periods.Max(period => period.To).AddTicks(-1).UtcDay();
            Terminal.Line($"Feed {feed.Key}: {Span(first, last)}.");
        }
    }

    private static string Span(DateOnly first, DateOnly last) =>
        first == last ? first.Iso() : $"{first.Iso()} to {last.Iso()}";
}
