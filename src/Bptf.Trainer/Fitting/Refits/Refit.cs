using Bptf.Storage.Monitors;
using Bptf.Trainer.Stories.Alerts;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Fitting.Refits;

/// <summary>
/// One window's model and alerts. It writes nothing, so the service and a back-test run the very same.
/// </summary>
internal sealed record Refit(
    FittedModel Model, AlertState State, IReadOnlyList<Change> Changes, IReadOnlyList<ExaminedStep> Steps)
{
    public static Refit Of(Histories histories, FittedModel model, AlertState before, ComponentIds ids)
    {
        var examination = new Examination(histories, model, ids);
        var after = examination.Advance(before);
        return new(model, after, examination.Changes, examination.Steps);
    }

    /// <summary>The model as it is stored, with the firing alerts' own components after the standing ones.</summary>
    public StoredModel ToStored()
    {
        var own = State.Firing.Select(alert => alert.Component).Where(component => component?.Alert is not null);
        return Model.Posterior with { Components = [.. Model.Components, .. own!] };
    }
}
