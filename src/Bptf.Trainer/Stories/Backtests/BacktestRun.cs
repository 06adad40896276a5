using Bptf.Trainer.Stories.Alerts;

namespace Bptf.Trainer.Stories.Backtests;

/// <summary>What one detector did in the course of a back-test.</summary>
internal sealed class BacktestRun
{
    public AlertState State { get; private set; } = new() { IsNew = true };

    public List<BacktestStep> Steps { get; } = [];

    public List<Firing> Fired { get; } = [];

    /// <summary>Records a refit. A later one of the same step replaces it.</summary>
    public void Add(ReplayedWindow replayed, AlertState state, BacktestStep step)
    {
        var fresh = state.Firing.ExceptBy(State.Firing.Select(alert => alert.Id), alert => alert.Id);
        Fired.AddRange(fresh.Select(alert => new Firing(replayed.Time, replayed.Step, alert)));
        State = state;
        Steps.RemoveAll(earlier => earlier.Step == step.Step);
        Steps.Add(step);
    }
}
