using Bptf.Shared.Alerts;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>Decides which of a step's surges are warnings, and what becomes of those that were.</summary>
/// <param name="told">What has been told already, where the step is examined again.</param>
internal sealed class Warnings(
    Detector detector, double threshold, AlertWriter writer, Func<Pair, bool> isMuted, ToldAlerts? told)
{
    private double HoldingScore => Tuning.Hold * threshold;

    /// <param name="room">How many may be firing, beside muted ones and those that nothing holds back.</param>
    /// <returns>Those that are firing now.</returns>
    public List<Alert> Update(List<Alert> before, int room)
    {
        var found = detector.Surges(before)
            .FindAll(surge => surge.Continues is not null || told?.Includes(surge, SeverityOf(surge)) != true)
            .ConvertAll(KeepIfStillHigh);
        var surges = found.ConvertAll(PartFromOutgrownAlert);

        // A story that has taken over from an alert takes its place in the allowance too.
        var chosen = surges.FindAll(surge => !found.Contains(surge) || CannotBeHeldBack(surge));
        foreach (var surge in surges.Except(chosen).Where(Qualifies).ToList())
        {
            if (IsMuted(surge) || chosen.Count(other => !IsMuted(other)) < room)
            {
                chosen.Add(surge);
            }
        }

        foreach (var ended in surges.Except(chosen).Select(surge => surge.Continues).OfType<Alert>())
        {
            writer.Resolve(ended);
        }

        return chosen.ConvertAll(Tell);
    }

    private Severity SeverityOf(Surge surge) =>
        detector.IsCritical(surge, threshold) ? Severity.Critical : Severity.Warning;

    private bool IsMuted(Surge surge) =>
        isMuted(surge.Pairs is [var lead, ..] ? lead.Pair : Pair.Of(surge.Continues!.Pairs[0]));

    /// <summary>
    /// What is expected follows a lasting surge, which then stands out on some days and not on others. It stays one
    /// episode for as long as it is far above its old level and not falling.
    /// </summary>
    private Surge KeepIfStillHigh(Surge surge)
    {
        if (surge.Continues is not { } alert || surge.Score >= HoldingScore || !LastingLevel.Holds(alert, detector))
        {
            return surge;
        }

        var pairs = alert.Pairs.Select(pair => detector.At(Pair.Of(pair))).Where(pair => pair.Observed > 0);
        return new([.. pairs], alert) { IsLasting = true };
    }

    /// <summary>
    /// The ceiling never hides a critical alert, nor ends an episode in full swing, which would only fire again.
    /// </summary>
    private bool CannotBeHeldBack(Surge surge) => surge.Continues is { } alert
        ? surge.Score >= threshold || !writer.MayResolve(alert)
        : detector.IsCritical(surge, threshold) && detector.IsConvincing(surge);

    private bool Qualifies(Surge surge) => surge.Continues is null
        ? surge.Score >= threshold && detector.IsConvincing(surge)
        : surge.Score >= HoldingScore || surge.IsLasting;

    private Alert Tell(Surge surge)
    {
        // The first hours of a step say too little to replace what a whole one said.
        if (surge.Continues is { } alert && (surge.Pairs.Count == 0 || (!Qualifies(surge) && IsOlder(alert))))
        {
            return alert;
        }

        return writer.Fire(surge, SeverityOf(surge), detector.Onset(surge.Lead.Pair, HoldingScore));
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
