namespace Bptf.Model.Tests.Factors;

public sealed class FactorTests
{
    [Theory]
    [InlineData(0, new double[] { 2, 2, 2 })]
    [InlineData(0, new double[] { 0, 0 })]
    [InlineData(0.75, new double[] { 0, 9, 0, 0 })]
    [InlineData(0.25, new double[] { 4, 1, 3, 2 })]
    public void Gini_measures_how_much_falls_in_few_steps(double expected, double[] values) =>
        Assert.Equal(expected, Gini.Coefficient(values), 12);

    [Fact]
    public void An_exponential_factor_has_its_known_expectations_and_interval()
    {
        var factor = new GammaFactors(1, [1], [2], 1);
        var (lower, upper) = factor.CredibleInterval(0, 0, 0.9);

        Assert.Equal(0.5, factor.Estimate(Expectation.Arithmetic)[0, 0]);
        Assert.Equal(Math.Exp(-0.5772156649015329) / 2, factor.Estimate()[0, 0], 12);
        Examples.AssertClose([-Math.Log(0.95) / 2, -Math.Log(0.05) / 2], [lower, upper], 1e-9);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(7)]
    [InlineData(3e7)]
    public void A_credible_interval_holds_its_share_of_draws(double shape)
    {
        var mode = new GammaFactors(1, [.. Enumerable.Repeat(shape, 20_000)], [.. Enumerable.Repeat(3.0, 20_000)], 1);
        var (lower, upper) = mode.CredibleInterval(0, 0, 0.8);
        var draws = new BptfModel(0.1, [mode, mode]).Draw().Modes[0].Column(0);

        Assert.InRange(draws.Count(x => x < lower), 1850, 2150);
        Assert.InRange(draws.Count(x => x > upper), 1850, 2150);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(4)]
    [InlineData(30)]
    [InlineData(1e9)]
    public void Sampled_counts_have_the_mean_and_variance_of_Poissons(double mean)
    {
        FactorMatrix Constant(double value) => new(2, [.. Enumerable.Repeat(value, 400)]);
        var counts = new Factorization([Constant(1), Constant(mean / 2)]).Sample(1).Counts.ToArray();

        var variance =
            (counts.Sum(count => Math.Pow(count - mean, 2)) + ((40_000 - counts.Length) * mean * mean)) / 40_000;
        Assert.InRange((counts.Sum() - (40_000 * mean)) / Math.Sqrt(40_000 * mean), -4, 4);
        Examples.AssertClose(mean, variance, 0.08);
    }

    [Fact]
    public void A_tensor_adds_up_repeats_and_drops_zeros_and_missing_cells()
    {
        var tensor = new CountTensor([3, 3], [0, 1, 2, 2, 1, 0, 0, 1], [2, 7, 0, 3], ObservedCells.OffDiagonal);

        Assert.Equal((1, 5.0, 5L), (tensor.NonZeroCount, tensor.Total, tensor.CountAt([0, 1])));
        Assert.Throws<ArgumentException>(() => new CountTensor([3, 3], [0, 3], [1]));
        Assert.Throws<ArgumentException>(() => new CountTensor([3, 3], [0, 1], [-1]));
    }
}
