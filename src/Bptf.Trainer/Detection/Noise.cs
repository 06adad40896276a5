namespace Bptf.Trainer.Detection;

/// <summary>How a feed's pairs stray from their shares, measured on the steps before the one examined.</summary>
/// <param name="Dispersion">The ratio of a count's variance to its mean.</param>
/// <param name="Pairs">How many pairs had any event: the number of chances that noise gets in a step.</param>
/// <param name="Persists">
/// Whether a pair that is high in one step tends to be high in the next. News is like that and noise is not, so in
/// such a feed a large excess is most often a real change.
/// </param>
internal sealed record Noise(double Dispersion, int Pairs, bool Persists)
{
    /// <summary>Below this many events, a pair says too little about its variance.</summary>
    private const int MinEvents = 8;

    /// <summary>Allows for the error of an expectation, and for the median of a skewed estimate lying low.</summary>
    private const double Margin = 1.25;

    /// <summary>What is assumed of a feed so sparse that no pair says enough.</summary>
    private const double UnmeasuredDispersion = 3;

    public static Noise Measure(PairHistory history, Range steps)
    {
        double[] volumes = [.. history.Window.Steps.Take(steps).Select(step => (double)step.Total)];
        var (volume, pairs) = (volumes.Sum(), 0);
        List<double> dispersions = [], correlations = [];
        foreach (var counts in history.Counts.Select(counts => counts[steps]))
        {
            var events = counts.Sum();
            pairs += events > 0 ? 1 : 0;
            if (events >= MinEvents)
            {
                var residuals = new double[counts.Length];
                for (var t = 0; t < counts.Length; t++)
                {
                    var mean = events * volumes[t] / volume;
                    residuals[t] = (counts[t] - mean) / Math.Sqrt(mean);
                }

                dispersions.Add(residuals.Sum(r => r * r) / (counts.Length - 1));
                correlations.Add(Autocorrelation(residuals));
            }
        }

        if (dispersions.Count == 0)
        {
            return new(Margin * UnmeasuredDispersion, Math.Max(1, pairs), Persists: false);
        }

        // The median, so that the few pairs in crisis do not count as noise.
        dispersions.Sort();
        var correlation = correlations.Average();
        var standardErrors = correlation * Math.Sqrt(correlations.Count * volumes.Length);
        return new(
            Margin * Math.Max(1, dispersions[dispersions.Count / 2]),
            pairs,
            correlation >= 0.07 && standardErrors >= 3);
    }

    /// <summary>The chance of so many events or more, were they negative binomial with this dispersion.</summary>
    public double Chance(PairStep pair)
    {
        var (y, size, q) = (pair.Observed, pair.Expected / (Dispersion - 1), 1 - (1 / Dispersion));
        var logMass =
            LogGamma(y + size) - LogGamma(size) - LogGamma(y + 1) + (size * Math.Log(1 - q)) + (y * Math.Log(q));

        // Past the mean, each term of the tail is at most this share of the one before.
        var ratio = q * Math.Max(1, (y + size) / (y + 1));
        return y <= pair.Expected ? 1 : Math.Min(1, Math.Exp(logMass) / (1 - ratio));
    }

    /// <summary>At a lag of one step, corrected so that independent values average zero.</summary>
    private static double Autocorrelation(double[] values)
    {
        var mean = values.Average();
        double squares = 0, products = 0;
        for (var t = 0; t < values.Length; t++)
        {
            squares += (values[t] - mean) * (values[t] - mean);
            products += t == 0 ? 0 : (values[t] - mean) * (values[t - 1] - mean);
        }

        return squares < 1e-9 ? 0 : (products / squares) + (1.0 / values.Length);
    }

    // Stirling's series.
    private static double LogGamma(double x) => x < 7
        ? LogGamma(x + 1) - Math.Log(x)
        : ((x - 0.5) * Math.Log(x)) - x + (Math.Log(Math.Tau) / 2) + (1 / (12 * x)) - (1 / (360 * x * x * x));
}
