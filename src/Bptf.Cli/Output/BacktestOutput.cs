using Bptf.Shared;
using Bptf.Shared.Time;
using Bptf.Trainer.Stories.Backtests;
using Spectre.Console;

namespace Bptf.Cli.Output;

internal static class BacktestOutput
{
    public static void Print(BacktestReport report, BacktestRequest request, StepSize size)
    {
        Terminal.Line(
            $"Replayed {report.Monitor} over {report.Steps.Count} steps, from {report.Steps[0].Step.Iso()} " +
            $"to {report.Steps[^1].Step.Iso()}, in {report.Seconds:0.0} s.");
        var isScored = request.Crises.Count > 0 || request.Stories is not null || request.Relations is not null;
        if (request.Every is not null || !isScored)
        {
            Show(Episodes(report, withTimes: request.Every is not null));
        }

        if (request.Crises.Count > 0)
        {
            Show(Crises(report));
            var untested = request.Crises.Count - report.Score.Crises.Count;
            if (untested > 0)
            {
                Terminal.Line(
                    $"{untested} of the {request.Crises.Count} crises began outside these steps, and are not scored.");
            }
        }

        if (report.Score.Stories is { } stories)
        {
            PrintStories(stories);
        }

        if (request.Relations is not null)
        {
            Show(Relations(report));
        }

        Show(Summary(report, request));
        if (report.Limit is { } limit)
        {
            Terminal.Line(limit.Describe(size));
        }
    }

    private static void Show(Table table)
    {
        Terminal.Line();
        Terminal.Out.Write(table);
    }

    private static void PrintStories(StoryScore stories)
    {
        if (stories.Crises.Count > 0)
        {
            var crises = Terminal.Table("From", "Crisis", "Alert");
            foreach (var crisis in stories.Crises)
            {
                crises.Row(crisis.From.Iso(), crisis.Name, crisis.Alert ?? "missed");
            }

            Show(crises);
        }

        if (stories.Wrong.Count > 0)
        {
            var wrong = Terminal.Table("Wrong alert", "Why", "Headline");
            foreach (var alert in stories.Wrong)
            {
                var words = alert.Headline is null ? alert.Title : AlertTable.Quote(alert.Headline);
                wrong.Row(alert.Id, alert.Fault, words);
            }

            Show(wrong);
        }
    }

    private static Table Summary(BacktestReport report, BacktestRequest request)
    {
        var summary = Terminal.Table("", ">With the model", ">Without it");
        void Compare(string label, Func<Scorecard, string> figure) =>
            summary.Row(label, figure(report.Score), figure(report.Baseline));

        if (request.Crises.Count > 0)
        {
            Compare("Crises found", score => $"{score.Found}");
            Compare("Crises missed", score => $"{score.Missed}");
            Compare("Mean delay, in steps", score => score.MeanDelay is { } delay ? $"{delay:F2}" : "-");
        }

        if (request.Stories is not null)
        {
            Compare("Right alerts", score => $"{score.Stories!.Right} of {score.Stories.Alerts}");
            Compare("Right critical alerts", score => $"{score.Stories!.CriticalRight} of {score.Stories.Critical}");
            Compare("Crisis stories found", score => $"{score.Stories!.CrisesFound} of {score.Stories.Crises.Count}");
        }

        if (request.Relations is not null)
        {
            Compare("Relations told", score => $"{score.Relations!.Told} of {score.Relations.Relations.Count}");
        }

        Compare("New alerts with their own component", score => $"{score.OwnComponents} of {score.NewAlerts}");
        Compare("Warning and critical alerts per step", score => $"{score.AlertsPerStep:F2}");
        Compare("Patterns per step", score => $"{score.PatternsPerStep:F2}");
        return summary;
    }

    private static Table Relations(BacktestReport report)
    {
        var table = Terminal.Table("From", "Relation", "With the model", "Without it");
        foreach (var (model, baseline) in report.Score.Relations!.Relations.Zip(report.Baseline.Relations!.Relations))
        {
            var told = model.Headline is { } headline ? AlertTable.Quote(headline) : model.Alert;
            table.Row(model.From.Iso(), model.Name, told ?? "missed", baseline.Told ? "told" : "missed");
        }

        return table;
    }

    private static Table Crises(BacktestReport report)
    {
        var table = Terminal.Table("Onset", "Crisis", "With the model", "Without it");
        foreach (var (model, baseline) in report.Score.Crises.Zip(report.Baseline.Crises))
        {
            table.Row(model.Date.Iso(), model.Name, Verdict(model), Verdict(baseline));
        }

        return table;

        static string Verdict(CrisisOutcome crisis) =>
            crisis.Delay switch { null => "missed", 0 => "found", _ => "a step late" };
    }

    private static Table Episodes(BacktestReport report, bool withTimes)
    {
        var table = Terminal.Table(withTimes ? "Fired (UTC)" : ">First step", ">Steps", "Severity", "Alert");
        var episodes = report.Steps.SelectMany(step => step.Alerts).ToLookup(alert => alert.Id);
        foreach (var (time, step, alert) in report.Fired)
        {
            var episode = episodes[alert.Id].DefaultIfEmpty(alert).ToList();
            table.Row(
                withTimes ? $"{time:yyyy-MM-dd HH:mm}" : step.Iso(),
                $"{episode.Count}",
                episode[^1].Severity.Word(),
                alert.Headline is null ? alert.Title : $"{AlertTable.Quote(alert.Headline)} {alert.Title}");
        }

        return table;
    }
}
