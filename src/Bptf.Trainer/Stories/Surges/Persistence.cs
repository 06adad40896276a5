using Bptf.Model.Numerics;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>
/// Tells whether a pair that is high in one step tends to be high in the next. News is like that and noise is not, so
/// in such a feed a large excess is most often a real change.
/// </summary>
internal static class Persistence
{
    /// <summary>
    /// So many of the least steady pairs are left out. In a small feed one crisis shifts every other pair's share, for
    /// as long as it lasts.
    /// </summary>
    private const int PairsInCrisis = 5;

    /// <param name="pairs">Each pair's events in some steps.</param>
    public static bool IsShownBy(List<double[]> pairs)
    {
        if (pairs.Count <= PairsInCrisis + 1)
        {
            return false;
        }

        var volumes = Volumes(pairs);
        var steady = pairs.OrderByDescending(pair => Noise.Residuals(pair, volumes).Sum(x => x * x))
            .Skip(PairsInCrisis).ToList();
        volumes = Volumes(steady);
        var correlation = steady.Average(pair => Autocorrelation(Noise.Residuals(pair, volumes)));
        var standardErrors = correlation * Math.Sqrt(steady.Count * volumes.Length);
        return correlation >= Tuning.LeastPersistence && standardErrors >= Tuning.PersistenceErrors;
    }

    private static double[] Volumes(List<double[]> pairs)
    {
        var volumes = new double[pairs[0].Length];
        pairs.ForEach(pair => Doubles.Add(volumes, pair));
        Doubles.Max(volumes, 1);
        return volumes;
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
