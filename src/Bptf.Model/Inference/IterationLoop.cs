namespace Bptf.Model.Inference;

/// <summary>A method that raises an objective step by step.</summary>
internal interface IIterativeFit
{
    double Objective { get; }

    /// <summary>
    /// Takes one step. Returns false if it was tried and taken back, which says nothing of convergence.
    /// </summary>
    bool Iterate();
}

/// <summary>Runs a fit until it settles: the one stopping rule of BPTF and its baselines.</summary>
internal static class IterationLoop
{
    public static (int Iterations, bool Converged) Run(
        IIterativeFit fit, FitOptions options, Action<int, double>? report, CancellationToken cancellationToken)
    {
        var (calmSteps, previousGain) = (0, 0.0);
        for (var iteration = 1; iteration <= options.MaxIterations; iteration++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var before = fit.Objective;
            var stepped = fit.Iterate();
            report?.Invoke(iteration, fit.Objective);
            if (!stepped)
            {
                continue;
            }

            var gain = Math.Abs(fit.Objective - before);
            calmSteps = gain < options.Tolerance * Math.Abs(before) ? calmSteps + 1 : 0;

            // Small gains that are growing are the way off a plateau, not the end.
            if (calmSteps >= 2 && gain <= previousGain && iteration >= (options.MinIterations ?? 0))
            {
                return (iteration, true);
            }

            previousGain = gain;
        }

        return (options.MaxIterations, false);
    }
}
