using System.Runtime.InteropServices;
using Bptf.Model.Evaluation;

namespace Bptf.Model;

/// <summary>
/// The paper's test of prediction. Models are fitted to 80% of the time steps. On each of the others they see one part
/// of the pairs, infer the step's time factors, and predict the other part.
/// </summary>
public static class HeldOutExperiment
{
    private const int Splits = 3, Time = 3;
    private static readonly int[] BlockSizes = [25, 100];
    private static readonly (string Name, NtfLoss Loss)[] Baselines =
        [("ntf-kl", NtfLoss.KullbackLeibler), ("ntf-ls", NtfLoss.LeastSquares)];

    /// <summary>
    /// Runs BPTF and both baselines on three random splits. The diagonal is neither fitted nor scored.
    /// </summary>
    /// <param name="tensor">Sender by receiver by action by time. A block of all its actors is left out.</param>
    /// <param name="options">How to fit. The seed also picks the splits.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Checked before every iteration.</param>
    /// <exception cref="ArgumentException">The tensor is of another shape, or too small.</exception>
    public static IReadOnlyList<HeldOutResult> Run(
        CountTensor tensor,
        FitOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(tensor);
        options = FitOptions.Checked(options);
        Limits.Require(tensor.Dimensions is [> 25, _, _, >= 5] && tensor.Shape[0] == tensor.Shape[1],
            $"The experiment needs over 25 senders by as many receivers, by actions, by over 4 steps, not {tensor.Shape}.");

        var scenarios = Scenarios(tensor);
        var random = new Random(options.Seed);
        var results = new List<HeldOutResult>();
        for (var split = 0; split < Splits; split++)
        {
            int[] steps = [.. Enumerable.Range(0, tensor.Shape[Time])];
            random.Shuffle(steps);
            var tested = (int)Math.Round(0.2 * steps.Length);
            var (train, test) = (Select(tensor, steps[tested..]), Select(tensor, steps[..tested]));
            foreach (var result in RunSplit(
                train, test, scenarios, options with { Seed = random.Next() }, cancellationToken))
            {
                results.Add(result);
                progress?.Report((double)results.Count / (Splits * scenarios.Count * (2 + Baselines.Length)));
            }
        }

        return [.. results.GroupBy(
            r => (r.Scenario, r.Model), (key, splits) => new HeldOutResult(key.Scenario, key.Model)
        {
            Mae = splits.Average(r => r.Mae),
            MaeNz = splits.Average(r => r.MaeNz),
            HamZ = splits.Average(r => r.HamZ),
            Density = splits.Average(r => r.Density),
            Vmr = splits.Average(r => r.Vmr),
        })];
    }

    private static IEnumerable<HeldOutResult> RunSplit(
        CountTensor train, CountTensor test, List<Scenario> scenarios, FitOptions options, CancellationToken stop)
    {
        var bptf = BptfModel.Fit(train, options, null, stop).Model;
        var baselines = Array.ConvertAll(Baselines, baseline => Ntf.Fit(train, baseline.Loss, options, stop));
        foreach (var scenario in scenarios)
        {
            var (seen, hidden) = (test.With(scenario.Seen), test.With(scenario.Hidden));
            var folded = bptf.FoldIn(seen, Time, options, null, stop).Model;
            yield return HiddenCells.Score(scenario.Name, "bptf-geo", hidden, folded.Estimate(Expectation.Geometric));
            yield return HiddenCells.Score(scenario.Name, "bptf-ari", hidden, folded.Estimate(Expectation.Arithmetic));
            foreach (var ((name, loss), fitted) in Baselines.Zip(baselines))
            {
                yield return HiddenCells.Score(
                    scenario.Name, name, hidden, Ntf.FoldIn(fitted, seen, Time, loss, options, stop));
            }
        }
    }

    private static List<Scenario> Scenarios(CountTensor tensor)
    {
        var activity = new double[tensor.Shape[0]];
        for (var cell = 0; cell < tensor.NonZeroCount; cell++)
        {
            if (tensor.Coordinates(cell) is [var sender, var receiver, ..] && sender != receiver)
            {
                activity[sender] += tensor.Counts[cell];
                activity[receiver] += tensor.Counts[cell];
            }
        }

        int[] busiest = [.. Enumerable.Range(0, activity.Length).OrderByDescending(actor => activity[actor])];
        var pairs = ObservedCells.OffDiagonal;
        var blocks = BlockSizes.Where(size => size < busiest.Length)
            .Select(n => new Scenario($"top-{n}", pairs.ExceptBlock(busiest[..n]), pairs.OnlyBlock(busiest[..n])))
            .ToList();
        return [.. blocks, .. blocks.Select(block => new Scenario(block.Name + "c", block.Hidden, block.Seen))];
    }

    private static CountTensor Select(CountTensor tensor, int[] steps)
    {
        List<int> coordinates = [];
        List<long> counts = [];
        for (var cell = 0; cell < tensor.NonZeroCount; cell++)
        {
            var indices = tensor.Coordinates(cell);
            if (Array.IndexOf(steps, indices[Time]) is >= 0 and var step)
            {
                coordinates.AddRange([.. indices[..Time], step]);
                counts.Add(tensor.Counts[cell]);
            }
        }

        return new(
            [.. tensor.Dimensions[..Time], steps.Length],
            CollectionsMarshal.AsSpan(coordinates),
            CollectionsMarshal.AsSpan(counts),
            ObservedCells.OffDiagonal);
    }

    private sealed record Scenario(string Name, ObservedCells Seen, ObservedCells Hidden);
}
