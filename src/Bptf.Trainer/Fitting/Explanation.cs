using Bptf.Trainer.Stories;

namespace Bptf.Trainer.Fitting;

/// <summary>How the model allots a pair's events in a step to its components.</summary>
/// <param name="Shares">Each component's share of the events, by its column.</param>
internal sealed record Explanation(double[] Shares)
{
    /// <summary>The column of the component that is allotted most.</summary>
    public int Main { get; } = Array.IndexOf(Shares, Shares.Max());

    /// <summary>
    /// Whether the same components explain both. A relation often takes two, one for each direction, so the main one
    /// may differ while most events are shared alike.
    /// </summary>
    public bool IsLike(Explanation other)
    {
        var shared = 0.0;
        for (var k = 0; k < Shares.Length; k++)
        {
            shared += Math.Min(Shares[k], other.Shares[k]);
        }

        return Main == other.Main || shared >= Tuning.SameComponents;
    }
}
