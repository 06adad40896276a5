using System.Numerics;
using System.Runtime.CompilerServices;
using static Bptf.Model.Numerics.Logarithms;

namespace Bptf.Model.Numerics;

/// <summary>The log-gamma and digamma functions of positive numbers, good to about 1e-13.</summary>
internal static class GammaFunctions
{
    private const double HalfLogTwoPi = 0.91893853320467274178;

    public static double LogGamma(double x) => Evaluate(Vector.Create(x)).LogGamma[0];

    public static double Digamma(double x) => Evaluate(Vector.Create(x)).Digamma[0];

    /// <summary>
    /// Both functions share their work. Stirling's series is taken at x + 8, without a branch, and brought back by
    /// gamma(x + 8) = p gamma(x), where p = x (x + 1) ... (x + 7).
    /// </summary>
    [MethodImpl(Doubles.Inline)]
    public static (Vector<double> LogGamma, Vector<double> Digamma) Evaluate(Vector<double> x)
    {
        // Paired from both ends, the terms of p are u, u + 6, u + 10 and u + 12.
        var u = x * (x + Vector.Create(7.0));
        var p = u * Step(Step(u + Vector.Create(28.0), u, 252), u, 720);
        var slope = Step(Step(Step(Vector.Create(4.0), u, 84), u, 504), u, 720) * Step(x, Vector.Create(2.0), 7);

        var z = x + Vector.Create(8.0);
        var logZ = Logarithms.Of(z);
        var r = Vector<double>.One / z;
        var s = r * r;
        var logSeries = Step(Step(Vector.Create(-691.0 / 360360), s, 1.0 / 1188), s, -1.0 / 1680);
        logSeries = Step(Step(Step(logSeries, s, 1.0 / 1260), s, -1.0 / 360), s, 1.0 / 12);
        var series = Step(Step(Vector.Create(-691.0 / 32760), s, 1.0 / 132), s, -1.0 / 240);
        series = Step(Step(Step(series, s, 1.0 / 252), s, -1.0 / 120), s, 1.0 / 12);

        return (
            Step(z - Vector.Create(0.5), logZ, HalfLogTwoPi) - z + (logSeries * r) - Logarithms.Of(p),
            logZ - (r * 0.5) - (series * s) - (slope / p));
    }
}
