using System.Runtime.CompilerServices;
using Bptf.Model.Numerics;

namespace Bptf.Model.Evaluation;

/// <summary>Scores predictions against the observed cells of a sender by receiver by action by time tensor.</summary>
internal static class HiddenCells
{
    [MethodImpl(Doubles.Hot)]
    public static HeldOutResult Score(string scenario, string model, CountTensor truth, Factorization factors)
    {
        // All cells are first taken for zeros, and those that are not are then put right.
        var (cells, zeroError, falseEvents) = ScoreAsZeros(truth, factors);
        double error = 0, squares = 0;
        for (var cell = 0; cell < truth.NonZeroCount; cell++)
        {
            var (count, mean) = ((double)truth.Counts[cell], factors.Predict(truth.Coordinates(cell)));
            error += Math.Abs(count - mean);
            squares += count * count;
            zeroError -= mean;
            falseEvents -= mean > 0.5 ? 1 : 0;
        }

        return new(scenario, model)
        {
            Mae = (error + zeroError) / cells,
            MaeNz = error / Math.Max(1, truth.NonZeroCount),
            HamZ = falseEvents / Math.Max(1, cells - truth.NonZeroCount),
            Density = truth.NonZeroCount / cells,
            Vmr = truth.Total > 0 ? (squares / truth.Total) - (truth.Total / cells) : 0,
        };
    }

    [MethodImpl(Doubles.Hot)]
    private static (double Cells, double Error, double FalseEvents) ScoreAsZeros(
        CountTensor truth, Factorization factors)
    {
        var (senders, receivers, actions, steps) =
            (factors.Modes[0], factors.Modes[1], factors.Modes[2], factors.Modes[3]);
        var products = new double[factors.Components];
        double cells = 0, error = 0, falseEvents = 0;
        for (var pair = 0L; pair < (long)senders.Rows * receivers.Rows; pair++)
        {
            var (sender, receiver) = ((int)(pair / receivers.Rows), (int)(pair % receivers.Rows));
            for (var action = 0; action < actions.Rows && truth.Observed.ContainsPair(sender, receiver); action++)
            {
                senders.Row(sender).CopyTo(products);
                Doubles.Multiply(products, receivers.Row(receiver));
                Doubles.Multiply(products, actions.Row(action));
                for (var step = 0; step < steps.Rows; step++)
                {
                    var mean = Doubles.Dot(products, steps.Row(step));
                    (cells, error, falseEvents) = (cells + 1, error + mean, falseEvents + (mean > 0.5 ? 1 : 0));
                }
            }
        }

        return (cells, error, falseEvents);
    }
}
