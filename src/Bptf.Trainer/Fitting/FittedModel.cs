using Bptf.Model;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Fitting;

/// <summary>A monitor's model of one window: its standing components.</summary>
internal sealed class FittedModel
{
    /// <summary>Looser than a cold fit's, since the next refit goes on from where this one stops.</summary>
    private const double WarmTolerance = 2e-4;

    private readonly EventTensor _events;
    private readonly ComponentSummaries _summaries;
    private readonly Dictionary<(Pair, ActionSet, int), Explanation> _explained = [];

    private FittedModel(Window window, EventTensor events, FitResult fit, bool warm, int[] ids)
    {
        _events = events;
        Fit = fit;
        IsWarm = warm;

        // Divided by its step's total, a time factor does not spike for a growing feed or sink for a part step.
        double[] volumes = [.. window.Steps.Select(step => (double)step.Total)];
        _summaries = new(fit.Model, events.Actors, [.. window.Axis(0, window.Newest)], volumes);
        Posterior = new()
        {
            Monitor = window.Monitor,
            Actors = events.Actors,
            Steps = [.. window.Steps.Select(step => step.Step)],
            StepTotals = [.. window.Steps.Select(step => step.Total)],
            Alpha = fit.Model.Alpha,
            Factors = [.. fit.Model.Modes.Select(mode => new StoredFactor(mode.Shape.ToArray(), mode.Rate.ToArray()))],
            ComponentIds = ids,
            Components = [],
        };
    }

    public FitResult Fit { get; }

    public bool IsWarm { get; }

    /// <summary>All that the next refit needs. It lacks the summaries, whose credible intervals are dear.</summary>
    public StoredModel Posterior { get; }

    /// <summary>In Gini order.</summary>
    public IReadOnlyList<ComponentSummary> Components => field ??= _summaries.Rank(Posterior.ComponentIds);

    /// <param name="previous">The last model, whose components lend their ids even to a cold fit.</param>
    public static FittedModel Of(
        Window window, StoredModel? previous, ComponentIds ids, FitRequest request, CancellationToken cancellation)
    {
        var events = request.Events ?? new EventTensor(window.Steps);
        var options = new FitOptions { Components = window.Monitor.Components, Seed = window.Monitor.Seed };
        var isWarm = !request.Cold && previous is not null && WarmStart.Suits(previous, window.Monitor, events);
        var fit = isWarm
            ? WarmStart.From(previous!, events, options, cancellation)
                .Refit(events.Whole, options with { Tolerance = WarmTolerance }, request.Progress, cancellation)
            : BptfModel.Fit(events.Whole, options, request.Progress, cancellation);
        return new(window, events, fit, isWarm, ComponentIdentity.Assign(fit.Model, events, previous, ids));
    }

    public Explanation Explain(Pair pair, ActionSet actions, int step)
    {
        if (_explained.TryGetValue((pair, actions, step), out var known))
        {
            return known;
        }

        var allotted = new double[Fit.Model.Components];
        var shares = new double[allotted.Length];
        foreach (var (key, count) in _events.Steps[step].Between(pair, actions))
        {
            _events.Share(_summaries.Factors, key, step, shares);
            for (var k = 0; k < shares.Length; k++)
            {
                allotted[k] += count * shares[k];
            }
        }

        var total = allotted.Sum();
        return _explained[(pair, actions, step)] = new(Array.ConvertAll(allotted, events => events / total));
    }

    /// <summary>The columns of the components that peak in a step, with at least some Gini coefficient.</summary>
    public HashSet<int> PeakingIn(int step, double leastGini) => [.. _summaries.PeakingIn(step, leastGini)];

    public ComponentSummary Summarise(int column) => _summaries.Summarise(column, Posterior.ComponentIds[column]);
}

/// <param name="Cold">Start afresh, even where there is a model.</param>
/// <param name="Events">The window's tensor, where it has been built ahead.</param>
internal sealed record FitRequest(
    bool Cold = false, IProgress<FitProgress>? Progress = null, EventTensor? Events = null);
