using Bptf.Shared.Alerts;
using Bptf.Shared.Labels;
using Bptf.Storage.Monitors;

namespace Bptf.Trainer.Stories.Backtests;

/// <param name="Warmup">How many steps are history only.</param>
public sealed record BacktestRequest(int Warmup)
{
    public IReadOnlyList<Crisis> Crises { get; init; } = [];

    /// <summary>Null to score no stories.</summary>
    public IReadOnlyList<Story>? Stories { get; init; }

    /// <summary>Null to score no relations.</summary>
    public IReadOnlyList<Relation>? Relations { get; init; }

    /// <summary>
    /// The time between refits on the data as it was published, or null for one at the end of each step.
    /// </summary>
    public TimeSpan? Every { get; init; }

    /// <summary>Told the share of the steps that is done.</summary>
    public Action<double>? Progress { get; init; }
}

/// <summary>
/// One step of a back-test: its last refit, and the alerts firing after it. Too early a step has no refit.
/// </summary>
public sealed record BacktestStep(
    DateOnly Step, IReadOnlyList<Alert> Alerts, bool? Warm = null, int? Iterations = null, double? Elbo = null);

/// <summary>A new alert as it was first sent, and when that would have been.</summary>
/// <param name="Step">The step that the monitor was looking at.</param>
public sealed record Firing(DateTimeOffset Time, DateOnly Step, Alert Alert);

/// <summary>What <c>bptf backtest --json</c> prints.</summary>
/// <param name="Baseline">The same detector without the model.</param>
/// <param name="Components">The standing ones of the last refit, in Gini order.</param>
/// <param name="Fired">Every new alert, in order.</param>
public sealed record BacktestReport(
    string Monitor,
    double Seconds,
    Scorecard Score,
    Scorecard Baseline,
    IReadOnlyList<BacktestStep> Steps,
    IReadOnlyList<ComponentSummary> Components,
    IReadOnlyList<Firing> Fired)
{
    /// <summary>What the monitor could see in the last step.</summary>
    public DetectionLimit? Limit { get; init; }
}
