using Bptf.Shared.Alerts;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>Decides which of a step's surges are warnings, and what becomes of those that were.</summary>
internal sealed class Warnings(Detector detector, double threshold, AlertWriter writer)
{
    private double HoldingScore => detector.Scale.Hold * threshold;

    /// <param name="room">How many may be firing, beside those that nothing holds back.</param>
    /// <returns>Those that are firing now.</returns>
    public List<Alert> Update(List<Alert> before, int room)
    {
        var found = detector.Surges(before);
        var surges = found.ConvertAll(PartFromOutgrownAlert);

        // A story that has taken over from an alert takes its place in the allowance too.
        var chosen = surges.FindAll(surge => !found.Contains(surge) || CannotBeHeldBack(surge));
        var others = surges.Except(chosen).Where(Qualifies).Take(room - chosen.Count).ToList();
        chosen.AddRange(others);

        foreach (var ended in surges.Except(chosen).Select(surge => surge.Continues).OfType<Alert>())
        {
            writer.Resolve(ended);
        }

        return chosen.ConvertAll(surge => Tell(surge, before));
    }

    /// <summary>
    /// The ceiling never hides a critical alert, nor ends an episode in full swing, which would only fire again.
    /// </summary>
    private bool CannotBeHeldBack(Surge surge) => surge.Continues is { } alert
        ? surge.Score >= threshold || !writer.MayResolve(alert)
        : detector.IsCritical(surge, threshold) && detector.IsConvincing(surge);

    private bool Qualifies(Surge surge) => surge.Continues is null
        ? surge.Score >= threshold && detector.IsConvincing(surge)
        : surge.Score >= HoldingScore;

    private Alert Tell(Surge surge, List<Alert> before)
    {
        // The first hours of a step say too little to replace what a whole one said.
        if (surge.Continues is { } alert && (surge.Pairs.Count == 0 || (surge.Score < HoldingScore && IsOlder(alert))))
        {
            return alert;
        }

        var severity = detector.IsCritical(surge, threshold) ? Severity.Critical : Severity.Warning;
        return writer.Fire(surge, severity, detector.Onset(surge.Lead.Pair, HoldingScore), before);
    }

    /// <summary>
    /// A part step's score is small and its lead unsteady, so there only a pair new to the alert takes over.
    /// </summary>
    private bool MayBeOutgrown(Alert alert, Pair lead) =>
        IsOlder(alert) || (alert.Since < writer.Date && !alert.Pairs.Select(Pair.Of).Contains(lead));

    private bool IsOlder(Alert alert) => alert.Step < writer.Date;

    /// <summary>
    /// When a large story breaks between other states, an earlier alert's reports may all be about it. It must then be
    /// announced, and not only change that alert's words.
    /// </summary>
    private Surge PartFromOutgrownAlert(Surge surge)
    {
        if (detector.History.Basis != Basis.Headlines || surge is not { Continues: { } alert, Pairs: [var lead, ..] })
        {
            return surge;
        }

        var isAnotherStory = lead.Pair != Pair.Of(alert.Pairs[0]) && surge.Score >= Tuning.Outgrown * alert.Score;
        if (!isAnotherStory || !MayBeOutgrown(alert, lead.Pair) || !Qualifies(surge with { Continues = null }))
        {
            return surge;
        }

        writer.Withdraw(alert, Reasons.PartOf([lead.Pair.First, lead.Pair.Second]));
        return surge with { Continues = null };
    }
}
