using Bptf.Model.Inference;
using Bptf.Model.Kernel;
using Bptf.Model.Numerics;

namespace Bptf.Model.Baselines;

/// <summary>
/// Lee and Seung's updates. Each sets a factor to a sum over non-zero cells, over one in closed form.
/// </summary>
internal abstract class MultiplicativeUpdates(CountTensor tensor, FactorTable factors, FitOptions options)
    : IIterativeFit
{
    /// <summary>A factor of exactly zero could never grow again, and has no logarithm.</summary>
    private const double Floor = 1e-30;

    private readonly FactorTable _logs = new(tensor.Shape, factors.Components);

    public double Objective { get; protected set; }

    protected FactorTable Factors => factors;

    protected CellPass Pass { get; } = new(tensor, factors.Components, options.Threads, options.VectorBits);

    protected Exposure Exposure { get; } = new(tensor.Shape, tensor.Observed, factors.Components);

    protected FactorTable Denominators { get; } = new(tensor.Shape, factors.Components);

    public abstract bool Iterate();

    protected FactorTable LogFactors()
    {
        Doubles.Max(factors.Values, Floor);
        factors.CopyTo(_logs);
        Doubles.Log(_logs.Values);
        return _logs;
    }

    protected void Update(int mode)
    {
        // A row with no observed cell has nothing above or below the line.
        Doubles.Max(Denominators.Mode(mode), 1e-12);
        Doubles.Divide(factors.Mode(mode), Pass.Sums.Mode(mode), Denominators.Mode(mode));
    }
}

/// <summary>Raises the Poisson likelihood. As in BPTF, one pass over the cells serves all modes.</summary>
internal sealed class KullbackLeiblerUpdates(CountTensor tensor, FactorTable factors, int[] free, FitOptions options)
    : MultiplicativeUpdates(tensor, factors, options)
{
    public override bool Iterate()
    {
        var logTerm = Pass.ShareCounts(LogFactors());
        foreach (var mode in free)
        {
            // factor = (sum over cells of count x share) / (sum over observed cells of the other modes' product)
            Exposure.Compute(Factors, mode, Denominators);
            if (mode == free[0])
            {
                Objective = logTerm - Doubles.Dot(Factors.Mode(mode), Denominators.Mode(mode));
            }

            Update(mode);
        }

        return true;
    }
}

/// <summary>Lowers the squared error. Each mode needs a pass of its own.</summary>
internal sealed class LeastSquaresUpdates(CountTensor tensor, FactorTable factors, int[] free, FitOptions options)
    : MultiplicativeUpdates(tensor, factors, options)
{
    private readonly double _squaredCounts = tensor.Counts.ToArray().Sum(count => (double)count * count);
    private readonly FactorTable _products = new(tensor.Shape, factors.Components);
    private readonly FactorTable _gram = new(tensor.Shape, factors.Components);

    public override bool Iterate()
    {
        foreach (var mode in free)
        {
            // factor = (sum over cells of count x product) / (sum over observed cells of mean x the others' product)
            Pass.WeighCounts(LogFactors());
            SumOverMeans(mode);
            var squaredMeans = Doubles.Dot(Factors.Mode(mode), Denominators.Mode(mode));
            Objective = (2 * Doubles.Sum(Pass.Sums.Mode(mode))) - _squaredCounts - squaredMeans;
            Update(mode);
        }

        return true;
    }

    /// <summary>
    /// A mean is a sum over components j, and each one's part is the exposure of the factors times j's.
    /// </summary>
    private void SumOverMeans(int mode)
    {
        Denominators.Mode(mode).Clear();
        for (var j = 0; j < Factors.Components; j++)
        {
            Factors.CopyTo(_products);
            for (var row = 0; row < Factors.Shape.Rows; row++)
            {
                Doubles.Multiply(_products.Row(row), Factors.Row(row)[j]);
            }

            Exposure.Compute(_products, mode, _gram);
            for (var i = 0; i < Factors.Shape[mode]; i++)
            {
                Doubles.AddScaled(Denominators.Row(mode, i), _gram.Row(mode, i), Factors.Row(mode, i)[j]);
            }
        }
    }
}
