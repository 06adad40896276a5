namespace Bptf.Model.Numerics;

/// <summary>The gamma distribution with rate 1.</summary>
internal static class GammaDistribution
{
    /// <summary>Marsaglia and Tsang's method.</summary>
    public static double Sample(Random random, double shape)
    {
        if (shape < 1)
        {
            return Sample(random, shape + 1) * Math.Pow(1 - random.NextDouble(), 1 / shape);
        }

        var d = shape - (1.0 / 3);
        while (true)
        {
            var normal = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
            var root = 1 + (normal / Math.Sqrt(9 * d));
            var v = root * root * root;
            if (v > 0 && Math.Log(random.NextDouble()) < (normal * normal / 2) + (d * (1 - v + Math.Log(v))))
            {
                return d * v;
            }
        }
    }

    /// <summary>Newton's method on log x, kept inside a bracket: at small shapes a quantile can be 1e-160.</summary>
    public static double Quantile(double shape, double probability)
    {
        var logGamma = GammaFunctions.LogGamma(shape);
        var (low, high) = (-745.0, Math.Log(shape + (10 * Math.Sqrt(shape)) + 50));
        var logX = shape >= 1 ? Math.Log(shape) : Math.Max(low, (Math.Log(probability * shape) + logGamma) / shape);
        for (var step = 0; step < 200; step++)
        {
            var x = Math.Exp(logX);
            var slope = Math.Exp((shape * logX) - x - logGamma);
            var (cumulative, derivative) = shape > 1e6
                ? CubeRootNormal(shape, x)
                : (Cumulative(shape, x, slope), slope);
            (low, high) = cumulative < probability ? (logX, high) : (low, logX);
            var next = logX - ((cumulative - probability) / derivative);
            if (Math.Abs(next - logX) < 1e-12 || high - low < 1e-12)
            {
                break;
            }

            logX = next > low && next < high ? next : (low + high) / 2;
        }

        return Math.Exp(logX);
    }

    /// <summary>The power series of the incomplete gamma function; front is x^shape e^-x / gamma(shape).</summary>
    private static double Cumulative(double shape, double x, double front)
    {
        var term = front / shape;
        var sum = term;
        for (var n = 1; term > sum * 1e-17; n++)
        {
            term *= x / (shape + n);
            sum += term;
        }

        return sum;
    }

    /// <summary>At large shapes the cube root is normal (Wilson and Hilferty), and the series is long.</summary>
    private static (double Cumulative, double Derivative) CubeRootNormal(double shape, double x)
    {
        var root = Math.Cbrt(x / shape);
        var z = Math.Clamp((root - 1 + (1 / (9 * shape))) * 3 * Math.Sqrt(shape), -10, 10);
        var density = Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI);
        var central = Cumulative(0.5, z * z / 2, Math.Abs(z) * density);
        return ((1 + Math.CopySign(central, z)) / 2, density * root * Math.Sqrt(shape));
    }
}
