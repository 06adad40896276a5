namespace Bptf.Model.Tests.Inference;

public sealed class FittingTests
{
    private static readonly int[] Dimensions = [30, 30, 6, 20];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_bound_never_falls(int seed)
    {
        var random = new Random(seed);
        int[] dimensions = [6, 6, .. Enumerable.Range(0, random.Next(3)).Select(_ => random.Next(1, 6))];
        var mask = Examples.Mask(Examples.Masks.ElementAt(seed % 6).Data, dimensions);
        var bounds = new Bounds();

        BptfModel.Fit(
            Examples.Tensor(seed, dimensions, mask, largest: 1L << random.Next(1, 32)),
            new()
            {
                Components = random.Next(1, 20),
                Alpha = Math.Pow(10, -2 * random.NextDouble()),
                Seed = seed,
                Tolerance = 0,
                MaxIterations = 60,
                Accelerate = seed >= 18,
            },
            bounds);

        Assert.Equal(60, bounds.Count);
        Assert.All(
            bounds.Zip(bounds.Skip(1)),
            step => Assert.True(step.Second >= step.First - (1e-5 * Math.Abs(step.First)), $"{step}"));
    }

    [Fact]
    public void Planted_components_are_recovered()
    {
        var planted = Examples.Planted(1, Dimensions, components: 5, events: 200_000);

        var fitted = BptfModel.Fit(planted.Sample(2, ObservedCells.OffDiagonal), new() { Components = 8, Restarts = 3 }).Model.Estimate();

        Assert.All(Enumerable.Range(0, 5), k => Assert.InRange(
            Enumerable.Range(0, 8).Max(j =>
                planted.Modes.Zip(fitted.Modes, (a, b) => Cosine(a.Column(k), b.Column(j))).Min()), 0.98, 1.001));
    }

    [Fact]
    public void Restarts_keep_the_best_bound()
    {
        var bounds = new Bounds();
        var fit = BptfModel.Fit(Examples.Tensor(1, [9, 9, 9]), new() { Components = 4, Restarts = 5 }, bounds);

        Assert.Equal(bounds.Max(), fit.Elbo);
        Assert.True(bounds.Count > fit.Iterations);
    }

    [Fact]
    public void Folding_in_predicts_hidden_pairs_of_new_steps_and_leaves_the_other_modes_alone()
    {
        var planted = Examples.Planted(3, Dimensions, components: 3, events: 300_000);
        var model = BptfModel.Fit(planted.Sample(1), new() { Components = 6 }).Model;
        var later = new Factorization([.. planted.Modes.SkipLast(1), new FactorMatrix(3, [9, 0.1, 2, 0.1, 5, 0.1])]);

        var folded =
            model.FoldIn(later.Sample(2, ObservedCells.All.ExceptBlock(Enumerable.Range(0, 15))), mode: 3).Model;

        var (hidden, predicted) = (Examples.AllCells([15, 15, 6, 2]).ToList(), folded.Estimate(Expectation.Arithmetic));
        Assert.InRange(
            hidden.Sum(c => Math.Abs(predicted.Predict(c) - later.Predict(c))) / hidden.Sum(c => later.Predict(c)),
            0,
            0.1);
        Assert.Equal(model.Modes[0].Shape, folded.Modes[0].Shape);
    }

    [Fact]
    public void A_warm_start_on_the_same_counts_stops_at_once()
    {
        var tensor = Examples.Planted(4, Dimensions, 4, 50_000).Sample();
        var cold = BptfModel.Fit(tensor, new() { Components = 6 });

        var warm = cold.Model.Refit(tensor);

        Assert.True(cold.Converged && warm.Converged && warm.Elbo >= cold.Elbo);
        Assert.InRange(warm.Iterations, 1, cold.Iterations / 3);
    }

    [Fact]
    public void A_fit_can_be_cancelled() => Assert.Throws<OperationCanceledException>(
        () => BptfModel.Fit(Examples.Tensor(1, [4, 4]), null, null, new(canceled: true)));

    [Fact]
    public void What_is_past_the_limits_is_refused_before_memory_is_taken()
    {
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(
            "limit", Assert.Throws<ArgumentException>(() => new CountTensor([int.MaxValue, 2], [], [])).Message);
        Assert.Contains("limit", Assert.Throws<ArgumentException>(
            () => BptfModel.Fit(new([20_000, 2], [0, 0], [1]), new() { Components = 4000 })).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 << 20);
    }

    [Fact]
    public void A_saved_model_loads_as_it_was_and_a_damaged_or_later_one_is_refused()
    {
        var (model, stream) = (Examples.Model(1, [3, 4, 5], 2), new MemoryStream());
        model.Save(stream);
        var (saved, tensor) = (stream.ToArray(), Examples.Tensor(1, [3, 4, 5]));

        Assert.Equal(model.Elbo(tensor), BptfModel.Load(new MemoryStream(saved)).Elbo(tensor));
        Assert.All(Enumerable.Range(0, saved.Length), length =>
            Assert.Throws<InvalidDataException>(() => BptfModel.Load(new MemoryStream(saved[..length]))));
        saved[4] = 2;
        Assert.Contains(
            "version 2", Assert.Throws<InvalidDataException>(() => BptfModel.Load(new MemoryStream(saved))).Message);
    }

    private static double Cosine(double[] a, double[] b) =>
        a.Zip(b, (x, y) => x * y).Sum() / Math.Sqrt(a.Sum(x => x * x) * b.Sum(y => y * y));

    private sealed class Bounds : List<double>, IProgress<FitProgress>
    {
        public void Report(FitProgress value) => Add(value.Elbo);
    }
}
