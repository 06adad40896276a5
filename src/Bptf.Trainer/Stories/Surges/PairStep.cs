using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>One pair in one step, beside what its earlier steps led one to expect.</summary>
/// <param name="ToCome">
/// What is still expected of it, in a step that is filling. It is judged as if that came and no more, so that looking
/// often gives noise no more chances than looking once at the end.
/// </param>
/// <param name="Spread">
/// The factor for being spread over directions and actions. One story that is copied or miscoded fills one cell; a
/// crisis has both sides doing many things.
/// </param>
internal sealed record PairStep(Pair Pair, double Observed, double Expected, double ToCome, double Spread)
{
    public double FinalObserved => Observed + ToCome;

    public double FinalExpected => Expected + ToCome;

    /// <summary>The Poisson deviance of an excess, or 0 where there is none.</summary>
    public double Deviance => Observed <= Expected
        ? 0
        : 2 * ((FinalObserved * Math.Log(FinalObserved / FinalExpected)) - (Observed - Expected));

    public double Score => Deviance * Spread;
}
