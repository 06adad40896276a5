using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;

namespace Bptf.Trainer.Fitting.Refits;

/// <summary>What <c>bptf train --json</c> prints.</summary>
/// <param name="Stored">False for a look back to before the monitor's last refit, which changes nothing.</param>
/// <param name="Components">The standing ones. Each alert carries its own.</param>
/// <param name="Waiting">Why there was no fit, where there was none.</param>
public sealed record RefitReport(
    string Monitor,
    string Feed,
    DateOnly Until,
    bool Stored,
    bool Warm,
    int Steps,
    int Iterations,
    bool Converged,
    double Elbo,
    double Seconds,
    double Threshold,
    IReadOnlyList<ComponentSummary> Components,
    IReadOnlyList<Alert> Alerts,
    string? Waiting = null)
{
    /// <summary>What the monitor can see, where it has examined a step.</summary>
    public DetectionLimit? Limit { get; init; }

    /// <summary>The alerts that this refit resolved, without those of hindsight.</summary>
    public IReadOnlyList<Alert> Resolved { get; init; } = [];
}
