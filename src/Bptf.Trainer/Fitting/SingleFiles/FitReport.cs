using Bptf.Shared.Alerts;

namespace Bptf.Trainer.Fitting.SingleFiles;

/// <summary>A component of a tensor that is not of CAMEO events, whose last mode is taken for time.</summary>
/// <param name="Peak">The label of its highest step or, where there are no labels, its index from 1.</param>
/// <param name="Modes">The top ten of every mode. The first three before the last also go by the usual names.</param>
public sealed record IndexedComponent(
    int Id, double Gini, object Peak, double Events, IReadOnlyList<IReadOnlyList<Loading>> Modes)
{
    public IReadOnlyList<Loading> Senders => Modes[0];

    public IReadOnlyList<Loading> Receivers => Modes.Count > 2 ? Modes[1] : [];

    public IReadOnlyList<Loading> Actions => Modes.Count > 3 ? Modes[2] : [];
}

/// <summary>What <c>bptf fit --json</c> prints.</summary>
/// <param name="Modes">What each mode is called.</param>
/// <param name="Components">In Gini order: summaries of CAMEO events, or else indexed components.</param>
public sealed record FitReport(
    IReadOnlyList<int> Dimensions,
    IReadOnlyList<string> Modes,
    int Cells,
    int Iterations,
    bool Converged,
    double Elbo,
    double Seconds,
    double SecondsPerIteration,
    IReadOnlyList<object> Components);
