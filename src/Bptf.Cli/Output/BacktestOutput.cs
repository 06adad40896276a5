using Bptf.Shared;
using Bptf.Shared.Time;
using Bptf.Trainer.Backtests;
using Spectre.Console;

namespace Bptf.Cli.Output;

internal static class BacktestOutput
{
    /// <param name="crises">How many crises were listed, inside the tested steps or not.</param>
    public static void Print(BacktestReport report, int crises)
    {
        Terminal.Line(
            $"Replayed {report.Monitor} over {report.Steps.Count} steps, from {report.Steps[0].Step.Iso()} " +
            $"to {report.Steps[^1].Step.Iso()}, in {report.Seconds:0.0} s.");
        Terminal.Line();
        Terminal.Out.Write(crises > 0 ? Crises(report) : Episodes(report));
        if (crises - report.Score.Crises.Count is > 0 and var untested)
        {
            Terminal.Line($"{untested} of the {crises} crises began outside these steps, and are not scored.");
        }

        Terminal.Line();
        var summary = Terminal.Table("", ">With the model", ">Without it");
        void Compare(string label, Func<Scorecard, string> figure) =>
            summary.Row(label, figure(report.Score), figure(report.Baseline));
        if (crises > 0)
        {
            Compare("Crises found", score => $"{score.Found}");
            Compare("Crises missed", score => $"{score.Missed}");
            Compare("Mean delay, in steps", score => score.MeanDelay is { } delay ? $"{delay:F2}" : "-");
        }

        Compare("Warning and critical alerts per step", score => $"{score.AlertsPerStep:F2}");
        Terminal.Out.Write(summary);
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

    private static Table Episodes(BacktestReport report)
    {
        var table = Terminal.Table(">First step", ">Steps", "Severity", "Alert");
        foreach (var episode in report.Steps.SelectMany(step => step.Alerts).GroupBy(alert => alert.Id))
        {
            table.Row(
                episode.First().Step.Iso(),
                $"{episode.Count()}",
                episode.Last().Severity.Word(),
                episode.First().Title);
        }

        return table;
    }
}
