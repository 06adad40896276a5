using Bptf.Model.Evaluation;

namespace Bptf.Model.Tests.Baselines;

public sealed class BaselineTests
{
    private static readonly int[] Dimensions = [5, 5, 3, 4];

    public static MatrixTheoryData<NtfLoss, string> LossesAndMasks =>
        new(Enum.GetValues<NtfLoss>(), Examples.Masks.Select(row => row.Data));

    [Theory]
    [MemberData(nameof(LossesAndMasks))]
    public void A_baseline_ends_where_no_factor_can_lower_its_loss(NtfLoss loss, string mask)
    {
        var tensor = Examples.Planted(1, Dimensions, 2, 20_000).Sample(1, Examples.Mask(mask, Dimensions));
        var cells = Examples.AllCells(Dimensions).Where(c => tensor.Observed.Contains(c))
            .Select(c => (c, y: tensor.CountAt(c))).ToList();
        double Loss(Factorization f) => cells.Sum(cell => loss == NtfLoss.LeastSquares
            ? Math.Pow(cell.y - f.Predict(cell.c), 2)
            : f.Predict(cell.c) - cell.y + (cell.y > 0 ? cell.y * Math.Log(cell.y / f.Predict(cell.c)) : 0));

        var fitted = Ntf.Fit(tensor, loss, new() { Components = 2, Tolerance = 0, MaxIterations = 3000 });

        var nudged =
            from mode in Enumerable.Range(0, 4)
            from at in Enumerable.Range(0, 2 * Dimensions[mode])
            from scale in new[] { 0.95, 1.05 }
            select new Factorization(fitted.Modes.Select((factors, m) => new FactorMatrix(
                2, [.. factors.Values.ToArray().Select((x, i) => (m, i) == (mode, at) ? x * scale : x)])));
        Assert.InRange(nudged.Min(Loss) / Loss(fitted), 0.999, 1.1);
    }

    [Fact]
    public void Errors_are_those_of_the_hidden_cells()
    {
        var truth = Examples.Tensor(2, Dimensions, Examples.Mask("except block", Dimensions));
        var factors = Examples.Planted(2, Dimensions, 3, 400);
        var cells = Examples.AllCells(Dimensions).Where(c => truth.Observed.Contains(c))
            .Select(c => (Count: (double)truth.CountAt(c), Mean: factors.Predict(c))).ToList();
        var mean = cells.Average(cell => cell.Count);

        var result = HiddenCells.Score("", "", truth, factors);

        Examples.AssertClose(
            [
                cells.Average(cell => Math.Abs(cell.Count - cell.Mean)),
                cells.Where(cell => cell.Count > 0).Average(cell => Math.Abs(cell.Count - cell.Mean)),
                cells.Where(cell => cell.Count == 0).Average(cell => cell.Mean > 0.5 ? 1.0 : 0),
                cells.Average(cell => cell.Count > 0 ? 1.0 : 0),
                cells.Average(cell => Math.Pow(cell.Count - mean, 2)) / mean,
            ],
            [result.Mae, result.MaeNz, result.HamZ, result.Density, result.Vmr],
            1e-9);
    }

    [Fact]
    public void On_a_planted_tensor_every_model_predicts_far_better_than_zero_does()
    {
        var tensor = Examples.Planted(3, [40, 40, 4, 10], 3, 2_000_000).Sample();

        var results = HeldOutExperiment.Run(tensor, new() { Components = 5 });

        Assert.Equal(
            from scenario in new[] { "top-25", "top-25c" }
            from model in new[] { "bptf-geo", "bptf-ari", "ntf-kl", "ntf-ls" }
            select (scenario, model),
            results.Select(result => (result.Scenario, result.Model)));
        Assert.All(results.Take(4), result => Assert.InRange(result.Mae, 0.5, 0.3 * tensor.Total / (25 * 25 * 40)));
        Assert.Throws<ArgumentException>(() => HeldOutExperiment.Run(Examples.Tensor(1, Dimensions)));
    }
}
