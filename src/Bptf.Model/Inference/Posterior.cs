using System.Numerics;
using System.Runtime.CompilerServices;
using Bptf.Model.Numerics;

namespace Bptf.Model.Inference;

/// <summary>
/// The variational distribution while it is being fitted: a gamma for each factor, and each mode's beta.
/// </summary>
internal sealed class Posterior(TensorShape dimensions, int components, double alpha)
{
    private readonly double[] _priorTerms = new double[dimensions.Order];

    public double Alpha => alpha;

    public double[] Beta { get; } = new double[dimensions.Order];

    public FactorTable Shape { get; } = new(dimensions, components);

    public FactorTable Rate { get; } = new(dimensions, components);

    /// <summary>E = shape / rate.</summary>
    public FactorTable Mean { get; } = new(dimensions, components);

    /// <summary>log G = digamma(shape) - log(rate).</summary>
    public FactorTable LogGeometric { get; } = new(dimensions, components);

    /// <summary>The ELBO's terms for the factors: their expected log prior plus their entropy.</summary>
    public double PriorTerm => Doubles.Sum(_priorTerms);

    public static Posterior From(BptfModel model)
    {
        var posterior = new Posterior(model.Dimensions, model.Components, model.Alpha);
        foreach (var (mode, factors) in model.Modes.Index())
        {
            factors.Shape.CopyTo(posterior.Shape.Mode(mode));
            factors.Rate.CopyTo(posterior.Rate.Mode(mode));
            posterior.Beta[mode] = factors.Beta;
            posterior.UpdateMean(mode);
            posterior.UpdateLogTerms(mode);
        }

        return posterior;
    }

    public BptfModel ToModel() => new(
        alpha, Beta.Select((beta, mode) => new GammaFactors(components, Shape.Mode(mode), Rate.Mode(mode), beta)));

    public void UpdateMean(int mode) => Doubles.Divide(Mean.Mode(mode), Shape.Mode(mode), Rate.Mode(mode));

    /// <summary>
    /// Brings log G and the prior term up to date. They need the same logarithms, so they share a loop.
    /// </summary>
    [MethodImpl(Doubles.Hot)]
    public void UpdateLogTerms(int mode)
    {
        ReadOnlySpan<double> shapes = Shape.Mode(mode), rates = Rate.Mode(mode);
        var logs = LogGeometric.Mode(mode);
        var sums = Vector<double>.Zero;
        var i = 0;
        for (; i <= shapes.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var (log, term) = LogTerms(Vector.Create(shapes[i..]), Vector.Create(rates[i..]));
            log.CopyTo(logs[i..]);
            sums += term;
        }

        var sum = Vector.Sum(sums);
        for (; i < shapes.Length; i++)
        {
            var (log, term) = LogTerms(Vector.Create(shapes[i]), Vector.Create(rates[i]));
            logs[i] = log[0];
            sum += term[0];
        }

        var priorRate = alpha * Beta[mode];
        _priorTerms[mode] = sum - (priorRate * Doubles.Sum(Mean.Mode(mode)))
            + (shapes.Length * ((alpha * Math.Log(priorRate)) - GammaFunctions.LogGamma(alpha)));
    }

    [MethodImpl(Doubles.Inline)]
    private (Vector<double> LogGeometric, Vector<double> Term) LogTerms(Vector<double> shape, Vector<double> rate)
    {
        var (logGamma, digamma) = GammaFunctions.Evaluate(shape);
        var logGeometric = digamma - Logarithms.Of(rate);
        return (logGeometric, logGamma + shape - (shape * digamma) + (logGeometric * alpha));
    }
}
