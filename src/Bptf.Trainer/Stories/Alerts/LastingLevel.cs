using Bptf.Shared.Alerts;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>
/// Compares an episode's last step with the time before it. Expectations follow a story, so one that goes on long
/// enough stops standing out without having ended.
/// </summary>
internal static class LastingLevel
{
    /// <summary>Fewer than so many events or reports are not high, however few there were before.</summary>
    private const double LeastHigh = 4;

    /// <summary>Whether an alert's lead keeps the episode's level, and is far above that before the onset.</summary>
    public static bool Holds(Alert alert, Detector detector)
    {
        var (history, lead) = (detector.History, Pair.Of(alert.Pairs[0]));
        var onset = history.Window.IndexFrom(alert.Since);
        if (onset < history.First || onset >= detector.Step || detector.Step - onset >= Tuning.Lookback)
        {
            return false;
        }

        double Share(int step) => history.At(lead, step).Observed / history.Window.Steps[step].Volume(history.Basis);
        var level = Enumerable.Range(onset, detector.Step - onset).Average(Share)
            * history.Window.Steps[detector.Step].Volume(history.Basis);

        // Only a fall that is beyond noise shows that it is over.
        var dispersion = history.NoiseBefore(onset < history.FirstSettled ? detector.Step : onset).Dispersion;
        var noise = 2 * Math.Sqrt(level * dispersion);
        return history.At(lead, detector.Step).Observed >= (Tuning.StillGoing * level) - noise
            && Since(alert, detector) is not null;
    }

    /// <returns>How many times its earlier level an alert's pairs still are, or null where that is not high.</returns>
    public static double? Since(Alert alert, Detector detector)
    {
        var onset = detector.History.Window.IndexFrom(alert.Since);
        var history = onset > detector.History.First ? detector.History : detector.Events;
        var first = Math.Max(history.First, onset - Tuning.Lookback);
        if (first >= onset)
        {
            return null;
        }

        double Amount(int step) => alert.Pairs.Sum(pair => history.At(Pair.Of(pair), step).Observed);
        double Rest(int step) => Math.Max(1, history.Window.Steps[step].Volume(history.Basis) - Amount(step));
        var before = Enumerable.Range(first, onset - first).ToList();

        // A feed that has grown lifts every pair.
        var growth = Math.Max(1, Rest(detector.Step) / before.Average(Rest));
        var times = Amount(detector.Step) / before.Average(Amount) / growth;
        return Amount(detector.Step) >= LeastHigh && times >= Tuning.StillHigh ? times : null;
    }
}
