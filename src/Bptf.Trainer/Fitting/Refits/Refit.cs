using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Stories;
using Bptf.Trainer.Stories.Alerts;

namespace Bptf.Trainer.Fitting.Refits;

/// <summary>One window's model and alerts. It writes nothing.</summary>
/// <param name="Components">The standing ones, in Gini order.</param>
internal sealed record Refit(
    FittedModel Model,
    IReadOnlyList<ComponentSummary> Components,
    AlertState State,
    IReadOnlyList<Change> Changes,
    IReadOnlyList<ExaminedStep> Steps)
{
    /// <summary>The model as it is stored, with the firing alerts' own components after the standing ones.</summary>
    public StoredModel ToStored()
    {
        var own = State.Firing.Select(alert => alert.Component).Where(component => component?.Alert is not null);
        return Model.Posterior with { Components = [.. StandingRelations.Untold(Components, State.Firing), .. own!] };
    }
}
