namespace Bptf.Model;

/// <summary>Where a fit stands after an iteration.</summary>
public readonly struct FitProgress
{
    internal FitProgress(int restart, int iteration, double elbo) =>
        (Restart, Iteration, Elbo) = (restart, iteration, elbo);

    /// <summary>Which random start is being fitted, from 0.</summary>
    public int Restart { get; }

    /// <summary>The iterations done from this start.</summary>
    public int Iteration { get; }

    /// <summary>The evidence lower bound so far.</summary>
    public double Elbo { get; }
}
