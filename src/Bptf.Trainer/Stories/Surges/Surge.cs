using Bptf.Shared.Alerts;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>The pairs of one story in one step.</summary>
/// <param name="Pairs">
/// The one that the story is about comes first. A firing alert whose pairs are calm has none.
/// </param>
/// <param name="Continues">The alert that is firing for it already, if any.</param>
internal sealed record Surge(IReadOnlyList<SurgingPair> Pairs, Alert? Continues)
{
    public SurgingPair Lead => Pairs[0];

    /// <summary>Whether it goes on for its level alone, though it no longer stands out from what is expected.</summary>
    public bool IsLasting { get; init; }

    /// <summary>
    /// The sum of the pairs' scores, in which articles that they share with the strongest count once.
    /// </summary>
    public double Score { get; } = Pairs.MaxBy(pair => pair.Score) is { } strongest
        ? strongest.Score + Pairs.Except([strongest]).Sum(pair => pair.Score * (1 - pair.ShareToldWith(strongest)))
        : 0;
}
