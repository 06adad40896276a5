using Bptf.Shared;
using Bptf.Shared.Time;
using Bptf.Trainer.Fitting.Refits;

namespace Bptf.Cli.Output;

internal static class RefitOutput
{
    public static void Print(RefitReport report, StepSize size)
    {
        if (report.Waiting is { } reason)
        {
            Terminal.Line($"{report.Monitor}: {reason}");
            PrintResolved(report);
            return;
        }

        Terminal.Line(
            $"Fitted {report.Monitor} to {report.Steps} {size.Word()}s up to {report.Until.Iso()}: " +
            $"{(report.Warm ? "warm" : "cold")} start, {report.Iterations} iterations" +
            $"{(report.Converged ? "" : " without converging")}, {report.Seconds:0.0} s.");
        Terminal.Line();
        ComponentTable.Print(report.Components);
        Terminal.Line();
        AlertTable.Print(report.Alerts);
        PrintResolved(report);
        if (report.Limit is { } limit)
        {
            Terminal.Line(limit.Describe(size));
        }
    }

    private static void PrintResolved(RefitReport report)
    {
        foreach (var alert in report.Resolved)
        {
            Terminal.Line($"Resolved {alert.Id}: {alert.Title}");
        }
    }
}
