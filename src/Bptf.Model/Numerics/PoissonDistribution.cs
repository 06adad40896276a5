namespace Bptf.Model.Numerics;

internal static class PoissonDistribution
{
    /// <summary>Counts arrivals where the mean is small, and otherwise uses Hörmann's transformed rejection.</summary>
    public static long Sample(Random random, double mean)
    {
        if (mean < 10)
        {
            var (count, limit) = (0, Math.Exp(-mean));
            for (var product = random.NextDouble(); product > limit; product *= random.NextDouble())
            {
                count++;
            }

            return count;
        }

        var b = 0.931 + (2.53 * Math.Sqrt(mean));
        var a = -0.059 + (0.02483 * b);
        while (true)
        {
            var (u, v) = (random.NextDouble() - 0.5, random.NextDouble());
            var edge = 0.5 - Math.Abs(u);
            var k = Math.Floor((((2 * a / edge) + b) * u) + mean + 0.43);
            var height = v * (1.1239 + (1.1328 / (b - 3.4))) / ((a / (edge * edge)) + b);
            if (k >= 0 && Math.Log(height) <= (k * Math.Log(mean)) - mean - GammaFunctions.LogGamma(k + 1))
            {
                return (long)k;
            }
        }
    }
}
