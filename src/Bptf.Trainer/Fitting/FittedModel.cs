using Bptf.Model;
using Bptf.Shared.Counts;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Fitting;

/// <summary>A monitor's model of one window: its standing components.</summary>
internal sealed class FittedModel
{
    /// <summary>Looser than a cold fit's, since the next refit goes on from where this one stops.</summary>
    private const double WarmTolerance = 2e-4;

    private readonly EventTensor _events;
    private Factorization? _factors;

    private FittedModel(Window window, EventTensor events, FitResult fit, bool warm, int[] ids)
    {
        _events = events;
        Fit = fit;
        IsWarm = warm;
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

    /// <param name="previous">The last model, whose components lend their ids even to a cold fit.</param>
    public static FittedModel Of(
        Window window, StoredModel? previous, ComponentIds ids, FitRequest request, CancellationToken cancellation)
    {
        var events = new EventTensor(window.Steps);
        var tensor = request.Tensor ?? events.Build(window.Steps);
        var options = new FitOptions { Components = window.Monitor.Components, Seed = window.Monitor.Seed };
        var isWarm = !request.Cold && previous is not null && WarmStart.Suits(previous, window.Monitor, events);
        var fit = isWarm
            ? WarmStart.From(previous!, events, options, cancellation)
                .Refit(tensor, options with { Tolerance = WarmTolerance }, request.Progress, cancellation)
            : BptfModel.Fit(tensor, options, request.Progress, cancellation);
        return new(window, events, fit, isWarm, ComponentIdentity.Assign(fit.Model, events, previous, ids));
    }

    /// <summary>Writes each component's share of a cell's events, by its column.</summary>
    public void Share(CellKey cell, int step, Span<double> shares) =>
        _events.Share(_factors ??= Fit.Model.Estimate(), cell, step, shares);

    /// <summary>The events that a column is allotted, by sender, receiver, action and step.</summary>
    public AllottedEvents Allotted(int column) => AllottedEvents.Of(Fit.Model, _events.Actors, column);
}

/// <param name="Cold">Start afresh, even where there is a model.</param>
/// <param name="Tensor">The window's tensor, where it has been built ahead.</param>
internal sealed record FitRequest(
    bool Cold = false, IProgress<FitProgress>? Progress = null, CountTensor? Tensor = null);
