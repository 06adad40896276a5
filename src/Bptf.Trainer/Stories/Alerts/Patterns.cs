using Bptf.Shared.Alerts;
using Bptf.Trainer.Fitting;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>The paper's own signal: bursty components that peak in a step, and that no warning tells of.</summary>
internal sealed class Patterns(Histories histories, FittedModel model, int step, AlertLedger ledger)
{
    /// <returns>Those that are firing now.</returns>
    public List<Alert> Update(List<Alert> before, List<Alert> warnings)
    {
        var peaking = model.PeakingIn(step, Tuning.PatternGini);
        if (peaking.Count == 0 && before.Count == 0)
        {
            return [];
        }

        var detector = new Detector(histories, ActionSet.All, model, step);
        var threshold = detector.Scale.LeastScore;
        var writer = new AlertWriter(detector, threshold, ledger, withComponents: false);
        var told = warnings.SelectMany(alert => alert.Pairs).Select(Pair.Of).ToHashSet();
        var pairs = detector.SurgingPairs(step)
            .FindAll(pair => told.Contains(pair.Pair) || peaking.Contains(pair.Explanation!.Main));
        var patterns = detector.Surges(before, pairs);
        bool IsUntold(Surge pattern) => pattern.Score > 0 && !pattern.Pairs.Any(pair => told.Contains(pair.Pair));

        var chosen = patterns.FindAll(p => p.Continues is { } alert && (IsUntold(p) || !writer.MayResolve(alert)));
        var room = (int)Math.Ceiling(histories.Window.Monitor.Sensitivity) - chosen.Count;
        chosen.AddRange(patterns
            .Where(pattern => pattern.Continues is null && IsUntold(pattern))
            .Where(pattern => pattern.Score >= threshold && detector.IsConvincing(pattern))
            .DistinctBy(pattern => pattern.Lead.Explanation!.Main)
            .Take(room));

        foreach (var ended in patterns.Except(chosen).Select(pattern => pattern.Continues).OfType<Alert>())
        {
            writer.Resolve(ended);
        }

        return chosen.ConvertAll(pattern => IsUntold(pattern)
            ? writer.Fire(pattern, Severity.Info, step, before, model.Summarise(pattern.Lead.Explanation!.Main))
            : pattern.Continues!);
    }
}
