using Bptf.Model.Baselines;
using Bptf.Model.Inference;

namespace Bptf.Model;

/// <summary>What a non-negative tensor factorization minimises.</summary>
public enum NtfLoss
{
    /// <summary>The generalised Kullback-Leibler divergence, which gives Poisson maximum likelihood: NTF-KL.</summary>
    KullbackLeibler,

    /// <summary>The squared error: NTF-LS.</summary>
    LeastSquares,
}

/// <summary>The paper's baselines: non-negative tensor factorization by multiplicative updates.</summary>
public static class Ntf
{
    /// <summary>Fits a tensor from one random start.</summary>
    /// <param name="tensor">The counts.</param>
    /// <param name="loss">What to minimise.</param>
    /// <param name="options">The components, the seed, when to stop, and the threads.</param>
    /// <param name="cancellationToken">Checked before every iteration.</param>
    public static Factorization Fit(
        CountTensor tensor, NtfLoss loss, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        options = FitOptions.Checked(options).ForRandomStart();
        Limits.CheckFactors(tensor.Shape.Rows, options.Components);
        var random = new Random(options.Seed);
        var factors = new FactorTable(tensor.Shape, options.Components);
        foreach (ref var factor in factors.Values.AsSpan())
        {
            factor = 1 - random.NextDouble();
        }

        return Run(tensor, factors, [.. Enumerable.Range(0, tensor.Order)], loss, options, cancellationToken);
    }

    /// <summary>Infers one mode afresh for new data, while the others stay frozen.</summary>
    /// <param name="fitted">The factors to keep.</param>
    /// <param name="tensor">Counts with their dimensions, except in <paramref name="mode"/>.</param>
    /// <param name="mode">The mode to infer.</param>
    /// <param name="loss">What to minimise.</param>
    /// <param name="options">When to stop, and how many threads to use.</param>
    /// <param name="cancellationToken">Checked before every iteration.</param>
    public static Factorization FoldIn(
        Factorization fitted,
        CountTensor tensor,
        int mode,
        NtfLoss loss,
        FitOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(fitted);
        ArgumentNullException.ThrowIfNull(tensor);
        var frozen = fitted.Modes.Index().Where(other => other.Index != mode).ToList();
        Limits.Require(
            frozen.Count == tensor.Order - 1 && fitted.Modes.Count == tensor.Order
                && frozen.TrueForAll(other => other.Item.Rows == tensor.Shape[other.Index]),
            $"Mode {mode} of {fitted.Shape} cannot be folded in for a tensor of {tensor.Shape}.");
        Limits.CheckFactors(tensor.Shape.Rows, fitted.Components);

        var factors = new FactorTable(tensor.Shape, fitted.Components);
        frozen.ForEach(other => other.Item.Values.CopyTo(factors.Mode(other.Index)));

        // The components' scales are arbitrary, so each starts from its own mean.
        double[] means =
            [.. Enumerable.Range(0, fitted.Components).Select(k => fitted.Modes[mode].Column(k).Average())];
        for (var row = 0; row < tensor.Shape[mode]; row++)
        {
            means.CopyTo(factors.Row(mode, row));
        }

        return Run(tensor, factors, [mode], loss, FitOptions.Checked(options), cancellationToken);
    }

    private static Factorization Run(
        CountTensor tensor,
        FactorTable factors,
        int[] freeModes,
        NtfLoss loss,
        FitOptions options,
        CancellationToken cancellationToken)
    {
        IIterativeFit fit = loss == NtfLoss.LeastSquares
            ? new LeastSquaresUpdates(tensor, factors, freeModes, options)
            : new KullbackLeiblerUpdates(tensor, factors, freeModes, options);
        IterationLoop.Run(fit, options, null, cancellationToken);
        return new(
            Enumerable.Range(0, tensor.Order).Select(m => new FactorMatrix(factors.Components, factors.Mode(m))));
    }
}
