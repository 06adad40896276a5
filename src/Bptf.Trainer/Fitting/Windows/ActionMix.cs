using Bptf.Shared.Cameo;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Fitting.Windows;

/// <summary>How a pair's events or weighted reports in one step divide among directions and actions.</summary>
internal sealed class ActionMix
{
    private readonly double[] _forward = new double[Actions.Count + 1];
    private readonly double[] _backward = new double[Actions.Count + 1];

    public double Total => _forward.Sum() + _backward.Sum();

    /// <summary>The share in which the pair's first actor is the sender.</summary>
    public double ForwardShare => _forward.Sum() / Total;

    public double Squares => _forward.Sum(x => x * x) + _backward.Sum(x => x * x);

    public static ActionMix Of(StepData step, Pair pair, ActionSet actions, Basis basis)
    {
        var mix = new ActionMix();
        if (basis == Basis.Events)
        {
            foreach (var (key, count) in step.Between(pair, actions))
            {
                (key.Sender == pair.First ? mix._forward : mix._backward)[key.Action] += count;
            }

            return mix;
        }

        foreach (var report in step.ReportsOf(pair, actions))
        {
            var each = report.Weight(actions, basis) / report.CellsOf(actions);
            for (var action = 1; action <= Actions.Count; action++)
            {
                if (actions.Contains(action))
                {
                    mix._forward[action] += report.Forward.Contains(action) ? each : 0;
                    mix._backward[action] += report.Backward.Contains(action) ? each : 0;
                }
            }
        }

        return mix;
    }

    public double ShareOf(int action) => (_forward[action] + _backward[action]) / Total;

    public double ShareOf(ActionSet actions) => actions.ToList().Sum(ShareOf);
}
