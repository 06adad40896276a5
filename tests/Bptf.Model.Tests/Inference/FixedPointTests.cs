using System.Text.Json;
using Bptf.Tests.Support;

namespace Bptf.Model.Tests.Inference;

/// <summary>States that the authors' implementation converged to.</summary>
public sealed class FixedPointTests
{
    [Theory]
    [InlineData("3way")]
    [InlineData("4way")]
    [InlineData("4way-no-diagonal")]
    public void The_authors_fixed_point_has_the_same_bound_here_and_does_not_move(string name)
    {
        var json = File.ReadAllText(Repository.SharedData($"reference/fixed-point-{name}.json"));
        var state = JsonSerializer.Deserialize<State>(json, JsonSerializerOptions.Web)!;
        var tensor = new CountTensor(
            state.Dimensions,
            [.. state.Cells.SelectMany(cell => cell[..^1])],
            [.. state.Cells.Select(cell => (long)cell[^1])],
            state.DiagonalMissing ? ObservedCells.OffDiagonal : null);
        var model = new BptfModel(state.Alpha, state.Beta.Select((beta, m) => new GammaFactors(
            state.Components, [.. state.Shape[m].SelectMany(row => row)],
            [.. state.Rate[m].SelectMany(row => row)], beta)));

        var next = model.Refit(tensor, new() { MaxIterations = 1 }).Model;

        Examples.AssertClose(state.Elbo, model.Elbo(tensor), 1e-5);
        foreach (var expectation in Enum.GetValues<Expectation>())
        {
            foreach (var (before, after) in model.Estimate(expectation).Modes.Zip(next.Estimate(expectation).Modes))
            {
                Examples.AssertClose(before.Values, after.Values, 1e-4);
            }
        }
    }

    private sealed record State(
        int[] Dimensions,
        int Components,
        double Alpha,
        bool DiagonalMissing,
        int[][] Cells,
        double[][][] Shape,
        double[][][] Rate,
        double[] Beta,
        double Elbo);
}
