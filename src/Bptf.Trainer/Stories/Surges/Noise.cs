using Bptf.Model.Numerics;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>How a feed's pairs stray from their shares, measured on the steps before the one examined.</summary>
/// <param name="Dispersion">The ratio of a count's variance to its mean.</param>
/// <param name="Pairs">How many pairs had any event: the number of chances that noise gets in a step.</param>
/// <param name="Persists">
/// Whether a pair that is high in one step tends to be high in the next. News is like that and noise is not, so in
/// such a feed a large excess is most often a real change.
/// </param>
internal sealed record Noise(double Dispersion, int Pairs, bool Persists)
{
    /// <param name="table">Each pair's amounts, row after row, with one column for each of the volumes.</param>
    public static Noise Measure(ReadOnlySpan<double> table, double[] volumes, Scale scale)
    {
        var volume = volumes.Sum();
        var residuals = new double[volumes.Length];
        var dispersions = new List<double>();
        var correlations = new List<double>();
        var pairs = 0;
        for (; !table.IsEmpty; table = table[volumes.Length..])
        {
            var amounts = table[..volumes.Length];
            var events = Doubles.Sum(amounts);
            pairs += events > 0 ? 1 : 0;
            if (events < Tuning.LeastEventsForVariance)
            {
                continue;
            }

            for (var t = 0; t < amounts.Length; t++)
            {
                var mean = events * volumes[t] / volume;
                residuals[t] = (amounts[t] - mean) / Math.Sqrt(mean);
            }

            dispersions.Add(Doubles.Dot(residuals, residuals) / (amounts.Length - 1));
            correlations.Add(Autocorrelation(residuals));
        }

        // The median, so that the few pairs in crisis do not count as noise.
        dispersions.Sort();
        var median = dispersions.Count == 0 ? double.PositiveInfinity : Math.Max(1, dispersions[dispersions.Count / 2]);
        if (dispersions.Count < scale.LeastMeasuredPairs)
        {
            var assumed = Math.Min(median, scale.UnmeasuredDispersion);
            return new(Tuning.DispersionMargin * assumed, Math.Max(1, pairs), Persists: false);
        }

        var dispersion = Tuning.DispersionMargin * median;
        var correlation = correlations.Average();
        var standardErrors = correlation * Math.Sqrt(correlations.Count * volumes.Length);
        return new(dispersion, pairs, correlation >= Tuning.LeastPersistence && standardErrors >= 3);
    }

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

    /// <summary>At a lag of one step, corrected so that independent values average zero.</summary>
    private static double Autocorrelation(double[] values)
    {
        var mean = Doubles.Sum(values) / values.Length;
        var squares = 0.0;
        var products = 0.0;
        for (var t = 0; t < values.Length; t++)
        {
            squares += (values[t] - mean) * (values[t] - mean);
            products += t == 0 ? 0 : (values[t] - mean) * (values[t - 1] - mean);
        }

        return squares < 1e-9 ? 0 : (products / squares) + (1.0 / values.Length);
    }
}
