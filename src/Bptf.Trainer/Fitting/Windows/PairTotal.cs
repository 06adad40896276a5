using System.Runtime.InteropServices;
using Bptf.Shared.Counts;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Fitting.Windows;

/// <summary>A pair's events or weighted reports in one step, in both directions.</summary>
/// <param name="Breadth">The effective number of cells, by direction and action, that they fall in.</param>
internal readonly record struct PairTotal(Pair Pair, double Amount, double Breadth)
{
    public static PairTotal[] OfCells(CountCell[] cells, ActionSet actions)
    {
        var sums = new Dictionary<Pair, (double Amount, double Squares)>();
        foreach (var (key, count) in cells)
        {
            if (actions.Contains(key.Action))
            {
                var pair = new Pair(key.Sender, key.Receiver);
                ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, pair, out _);
                sum.Amount += count;
                sum.Squares += (double)count * count;
            }
        }

        return [.. sums.Select(pair => Of(pair.Key, pair.Value.Amount, pair.Value.Squares))];
    }

    public static PairTotal[] OfReports(StepData step, ActionSet actions, Basis basis)
    {
        var totals = new List<PairTotal>();
        foreach (var pair in step.Reports.SelectMany(day => day.Reports, (_, reports) => reports.Key).Distinct())
        {
            var mix = ActionMix.Of(step, pair, actions, basis);
            if (mix.Total > 0)
            {
                totals.Add(Of(pair, mix.Total, mix.Squares));
            }
        }

        return [.. totals];
    }

    private static PairTotal Of(Pair pair, double amount, double squares) =>
        new(pair, amount, amount * amount / squares);
}
