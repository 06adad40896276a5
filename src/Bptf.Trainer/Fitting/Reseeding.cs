using System.Runtime.CompilerServices;
using Bptf.Model;
using Bptf.Model.Numerics;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Fitting;

/// <summary>
/// Gives a new relation a component of its own. Left alone, a warm start bends a busy component to cover it, while
/// others explain next to nothing. One is handed over only where it has little to lose, so old episodes stay.
/// </summary>
internal static class Reseeding
{
    /// <summary>The least gain, in nats, that is not just the luckiest of thousands of noisy pairs.</summary>
    private const double LeastGain = 30;

    private const int MostSeeds = 3, CellsSampled = 50_000;

    /// <param name="changed">The steps that the model has not been fitted to.</param>
    public static BptfModel Apply(BptfModel model, EventTensor events, IEnumerable<StepData> changed)
    {
        var factors = model.Estimate(Expectation.Arithmetic);
        var worth = Worth(factors, events);
        var spare = new Queue<int>(Enumerable.Range(0, model.Components).OrderBy(k => worth[k]).Take(MostSeeds));
        var seeded = new List<Pair>();
        foreach (var excess in Excesses(factors, events, changed).OrderByDescending(excess => excess.Gain))
        {
            if (!spare.TryPeek(out var k) || excess.Gain < worth[k])
            {
                break;
            }

            if (!seeded.Exists(excess.Pair.SharesActorWith))
            {
                model = Seed(model, spare.Dequeue(), CellsOf(excess, events));
                seeded.Add(excess.Pair);
            }
        }

        return model;
    }

    /// <summary>The log-likelihood that would be lost with each component, from an even sample of the cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Worth(Factorization factors, EventTensor events)
    {
        var (worth, shares) = (new double[factors.Components], new double[factors.Components]);
        var stride = 1 + (events.Steps.Sum(step => step.Cells.Length) / CellsSampled);
        foreach (var (time, step) in events.Steps.Index())
        {
            for (var i = time % stride; i < step.Cells.Length; i += stride)
            {
                events.Share(factors, step.Cells[i].Key, time, shares);
                for (var k = 0; k < shares.Length; k++)
                {
                    var loss = shares[k] < 0.01 ? 0 : -Math.Log(1.000001 - shares[k]) - shares[k];
                    worth[k] += loss * stride * step.Cells[i].Count;
                }
            }
        }

        return worth;
    }

    /// <summary>The pairs that have far more events in a changed step than the model gives them.</summary>
    private static List<Excess> Excesses(Factorization factors, EventTensor events, IEnumerable<StepData> changed)
    {
        var senders = factors.Modes[EventTensor.Sender];
        var receivers = factors.Modes[EventTensor.Receiver];
        var weights = new double[factors.Components];
        var products = new double[factors.Components];
        double Expected(Actor sender, Actor receiver)
        {
            weights.CopyTo(products, 0);
            Doubles.Multiply(products, senders.Row(events.RowOf(sender)));
            return Doubles.Dot(products, receivers.Row(events.RowOf(receiver)));
        }

        var excesses = new List<Excess>();
        foreach (var step in changed)
        {
            // Each component's weight in the step, over all actions.
            var time = events.Steps.Index().First(other => other.Item == step).Index;
            Doubles.SumRows(factors.Modes[EventTensor.Action].Values, weights);
            Doubles.Multiply(weights, factors.Modes[EventTensor.Time].Row(time));
            foreach (var (pair, observed, _) in step.Totals(ActionSet.All, Basis.Events))
            {
                var expected = Expected(pair.First, pair.Second) + Expected(pair.Second, pair.First);
                var gain = (observed * Math.Log(observed / expected)) - (observed - expected);
                if (observed > expected && gain >= LeastGain)
                {
                    excesses.Add(new(pair, gain, time));
                }
            }
        }

        return excesses;
    }

    private static (int[] Indices, long Count)[] CellsOf(Excess excess, EventTensor events) =>
    [
        .. from cell in events.Steps[excess.Time].Between(excess.Pair, ActionSet.All)
           let key = cell.Key
           let indices = new[] { events.RowOf(key.Sender), events.RowOf(key.Receiver), key.Action - 1, excess.Time }
           select (indices, cell.Count),
    ];

    /// <summary>Makes component k the one that would explain some cells by itself.</summary>
    private static BptfModel Seed(BptfModel model, int k, (int[] Indices, long Count)[] cells) => new(
        model.Alpha,
        model.Modes.Select((mode, m) =>
        {
            var (shape, rate) = (mode.Shape.ToArray(), mode.Rate.ToArray());
            for (var at = k; at < shape.Length; at += model.Components)
            {
                // Each of the four modes sums to the fourth root of the events.
                shape[at] =
                    model.Alpha + cells.Where(cell => cell.Indices[m] == at / model.Components).Sum(c => c.Count);
                rate[at] = Math.Pow(cells.Sum(cell => cell.Count), 0.75);
            }

            return new GammaFactors(model.Components, shape, rate, mode.Beta);
        }));

    private sealed record Excess(Pair Pair, double Gain, int Time);
}
