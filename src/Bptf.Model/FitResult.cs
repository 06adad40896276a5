namespace Bptf.Model;

/// <summary>A fitted model, and how the fit went.</summary>
public sealed class FitResult
{
    internal FitResult(BptfModel model, double elbo, int iterations, bool converged) =>
        (Model, Elbo, Iterations, Converged) = (model, elbo, iterations, converged);

    /// <summary>The fitted model.</summary>
    public BptfModel Model { get; }

    /// <summary>The model's evidence lower bound, constants included.</summary>
    public double Elbo { get; }

    /// <summary>The iterations that led to this model, with any that were taken back.</summary>
    public int Iterations { get; }

    /// <summary>Whether the fit met its tolerance, and did not merely run out of iterations.</summary>
    public bool Converged { get; }
}
