using Bptf.Model.Numerics;

namespace Bptf.Model;

/// <summary>The posterior of one mode: an independent gamma distribution for each row and component.</summary>
public sealed class GammaFactors
{
    private readonly double[] _shape;
    private readonly double[] _rate;

    /// <summary>Copies a state. The factor of row i and component k is at i * components + k.</summary>
    /// <param name="components">The number of components.</param>
    /// <param name="shape">The shape of each factor, from 1e-30 to 1e30.</param>
    /// <param name="rate">The rate of each factor.</param>
    /// <param name="beta">The inverse of the mode's prior mean.</param>
    /// <exception cref="ArgumentException">The lengths disagree, or a number is not positive and finite.</exception>
    public GammaFactors(int components, ReadOnlySpan<double> shape, ReadOnlySpan<double> rate, double beta)
    {
        Limits.Require(components > 0 && shape.Length > 0 && shape.Length % components == 0,
            $"{shape.Length} shapes do not make whole rows of {components} components.");
        Limits.Require(rate.Length == shape.Length, $"There are {shape.Length} shapes and {rate.Length} rates.");
        (Components, _shape, _rate, Beta) = (components, shape.ToArray(), rate.ToArray(), beta);
        Limits.Require(Array.TrueForAll(_shape, x => x is >= 1e-30 and <= 1e30), $"A shape is outside 1e-30 to 1e30.");
        Limits.Require(IsPositive(beta) && Array.TrueForAll(_rate, IsPositive),
            $"Beta and every rate must be positive and finite.");

        static bool IsPositive(double x) => x > 0 && double.IsFinite(x);
    }

    /// <summary>The length of the mode.</summary>
    public int Rows => _shape.Length / Components;

    /// <summary>The number of components.</summary>
    public int Components { get; }

    /// <summary>The shape of each factor, row after row.</summary>
    public ReadOnlySpan<double> Shape => _shape;

    /// <summary>The rate of each factor, row after row.</summary>
    public ReadOnlySpan<double> Rate => _rate;

    /// <summary>The inverse of the mode's prior mean: the prior is Gamma(alpha, alpha * beta).</summary>
    public double Beta { get; }

    /// <summary>A point estimate of each factor.</summary>
    /// <param name="expectation">Which expectation to take.</param>
    public FactorMatrix Estimate(Expectation expectation = Expectation.Geometric)
    {
        var values = expectation switch
        {
            Expectation.Geometric => Array.ConvertAll(_shape, shape => Math.Exp(GammaFunctions.Digamma(shape))),
            Expectation.Arithmetic => [.. _shape],
            _ => throw new ArgumentOutOfRangeException(nameof(expectation)),
        };
        Doubles.Divide(values, values, _rate);
        return new FactorMatrix(Components, values);
    }

    /// <summary>
    /// The central credible interval of one factor. Like all mean-field intervals, it tends to be too narrow.
    /// </summary>
    /// <param name="row">The zero-based index in this mode.</param>
    /// <param name="component">The zero-based component.</param>
    /// <param name="probability">The posterior probability inside the interval, between 0 and 1.</param>
    public (double Lower, double Upper) CredibleInterval(int row, int component, double probability = 0.95)
    {
        Limits.Require(probability is > 0 and < 1, $"The probability must be between 0 and 1, not {probability}.");
        var at = FactorMatrix.Position(row, component, Rows, Components);
        var tail = (1 - probability) / 2;
        return (
            GammaDistribution.Quantile(_shape[at], tail) / _rate[at],
            GammaDistribution.Quantile(_shape[at], 1 - tail) / _rate[at]);
    }

    internal FactorMatrix Draw(Random random) =>
        new(Components, [.. _shape.Zip(_rate, (shape, rate) => GammaDistribution.Sample(random, shape) / rate)]);

    internal GammaFactors Lift()
    {
        var sums = new double[Components];
        Doubles.SumRows(_shape, sums);
        var lifted = new double[_shape.Length];
        for (var i = 0; i < lifted.Length; i++)
        {
            lifted[i] = _shape[i] + 0.5 + (0.01 * ((sums[i % Components] / Rows) + 1));
        }

        return new GammaFactors(Components, lifted, _rate, Beta);
    }
}
