using Bptf.Shared.Alerts;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>What the sensitivity allows in one step.</summary>
/// <param name="Credit">The alerts that earlier steps left unused.</param>
/// <param name="Aim">How many surges a step should pass the threshold, on average.</param>
/// <param name="Room">The most alerts that may be firing, beside those that nothing holds back.</param>
internal sealed record Allowance(double Credit, double Aim, int Room)
{
    public static Allowance For(Window window, int step, AlertState before)
    {
        var sensitivity = window.Monitor.Sensitivity;
        var firing = before.Firing.Count(alert =>
            alert.Kind == AlertKind.Surge && !before.IsMuted(Pair.Of(alert.Pairs[0])));
        var credit = before.Credit;
        if (window.Steps[step].Step > before.Step)
        {
            credit += ((1 - Tuning.ReservedShare) * sensitivity) - firing;
            credit = Math.Min(credit, Math.Max(1, Tuning.CreditSteps * sensitivity));
        }

        var aim = (Tuning.AimedShare * sensitivity) + (credit / Tuning.CreditSteps);
        aim = Math.Clamp(aim, Tuning.LeastAim * sensitivity, Tuning.MostAim * sensitivity);

        // A step's own allowance comes in with its data, so that the morning cannot spend the evening's.
        var earned = Math.Min(sensitivity, Math.Ceiling(sensitivity * ShareReceived(window, step)));
        return new(credit, aim, (int)(credit + earned));
    }

    private static double ShareReceived(Window window, int step) => window.IsStillFilling(step)
        ? window.Steps[step].Total / window.Steps.Take(step).TakeLast(Tuning.Lookback).Average(past => past.Total)
        : 1;
}
