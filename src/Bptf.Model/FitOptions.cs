using Bptf.Model.Kernel;

namespace Bptf.Model;

/// <summary>How to fit. The same options, tensor and processor give the same result, bit for bit.</summary>
public sealed record FitOptions
{
    /// <summary>The number of components, K, of a fit from scratch. The default is 50.</summary>
    public int Components { get; init; } = 50;

    /// <summary>
    /// The prior's shape in a fit from scratch, from 1e-6 to 1e6. Smaller is sparser. The default is 0.1.
    /// </summary>
    public double Alpha { get; init; } = 0.1;

    /// <summary>Seeds the random start of a fit from scratch. The default is 0.</summary>
    public int Seed { get; init; }

    /// <summary>How many random starts a fit from scratch tries. The best is kept. The default is 1.</summary>
    public int Restarts { get; init; } = 1;

    /// <summary>
    /// A fit has converged when the relative change of its objective has been under this for two iterations and is
    /// not growing. Zero runs every iteration. The default is 1e-4.
    /// </summary>
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>
    /// A fit does not count as converged before this many iterations. The default is 25 from a random start, whose
    /// first iterations lie on a plateau, and 0 otherwise.
    /// </summary>
    public int? MinIterations { get; init; }

    /// <summary>A fit stops after this many iterations, converged or not. The default is 200.</summary>
    public int MaxIterations { get; init; } = 200;

    /// <summary>The most threads to use; a small tensor uses fewer. The default is one for each processor.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// Whether BPTF extrapolates its steps, taking back any that lowers the ELBO. Off, it is plain coordinate ascent.
    /// The default is on.
    /// </summary>
    public bool Accelerate { get; init; } = true;

    /// <summary>Lets tests and benchmarks force a vector width.</summary>
    internal int VectorBits { get; init; } = CellPass.WidestVectorBits;

    internal FitOptions ForRandomStart() => this with { MinIterations = MinIterations ?? 25 };

    internal static FitOptions Checked(FitOptions? options)
    {
        options ??= new();
        BptfModel.CheckAlpha(options.Alpha);
        Limits.Require(options.Restarts >= 1, $"Restarts must be at least 1, not {options.Restarts}.");
        Limits.Require(options.Tolerance >= 0, $"The tolerance must be 0 or more, not {options.Tolerance}.");
        Limits.Require(options is { MinIterations: null or >= 0, MaxIterations: >= 0 },
            $"A number of iterations must be 0 or more.");
        Limits.Require(options.Threads >= 1, $"Threads must be at least 1, not {options.Threads}.");
        return options;
    }
}
