using Bptf.Model.Numerics;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>How a feed's pairs stray from their shares, measured on the steps before the one examined.</summary>
/// <param name="Dispersion">The ratio of a count's variance to its mean.</param>
/// <param name="Pairs">How many pairs had any event: the number of chances that noise gets in a step.</param>
internal sealed record Noise(double Dispersion, double Pairs)
{
    /// <param name="measured">The pairs that have enough to show a variance: an amount for each of the volumes.</param>
    public static Noise Measure(List<double[]> measured, double pairs, double[] volumes, SurgeRules rules)
    {
        // The median, so that the few pairs in crisis do not count as noise.
        var dispersions = measured.Select(pair => Residuals(pair, volumes))
            .Select(residuals => Doubles.Dot(residuals, residuals) / (volumes.Length - 1)).Order().ToList();
        var median = dispersions.Count == 0 ? double.PositiveInfinity : Math.Max(1, dispersions[dispersions.Count / 2]);
        median = dispersions.Count < rules.LeastMeasuredPairs ? Math.Min(median, rules.UnmeasuredDispersion) : median;
        return new(Tuning.DispersionMargin * median, Math.Max(1, pairs));
    }

    /// <summary>How far a pair is from its mean share in each step, in Poisson's standard deviations.</summary>
    public static double[] Residuals(double[] amounts, double[] volumes)
    {
        var share = Doubles.Sum(amounts) / Doubles.Sum(volumes);
        var residuals = new double[amounts.Length];
        for (var t = 0; t < amounts.Length; t++)
        {
            residuals[t] = (amounts[t] - (share * volumes[t])) / Math.Sqrt(share * volumes[t]);
        }

        return residuals;
    }

    public bool IsSurging(PairStep pair) =>
        pair.Observed >= Tuning.LeastRatio * pair.Expected && Chance(pair) <= Tuning.MostChance;

    /// <summary>The chance of so many events or more, were they negative binomial with this dispersion.</summary>
    public double Chance(PairStep pair)
    {
        if (pair.Observed <= pair.Expected)
        {
            return 1;
        }

        var y = pair.FinalObserved;
        var size = pair.FinalExpected / (Dispersion - 1);
        var q = 1 - (1 / Dispersion);
        var logWays =
            GammaFunctions.LogGamma(y + size) - GammaFunctions.LogGamma(size) - GammaFunctions.LogGamma(y + 1);
        var mass = Math.Exp(logWays + (size * Math.Log(1 - q)) + (y * Math.Log(q)));

        // Past the mean, each term of the tail is at most this share of the one before.
        var ratio = q * Math.Max(1, (y + size) / (y + 1));
        return Math.Min(1, mass / (1 - ratio));
    }
}
