namespace Bptf.Model.Tests;

/// <summary>Seeded tensors and models.</summary>
internal static class Examples
{
    public static IEnumerable<int[]> AllCells(int[] dimensions) => dimensions.Aggregate(
        (IEnumerable<int[]>)[[]], (cells, rows) =>
            cells.SelectMany(cell => Enumerable.Range(0, rows).Select(i => (int[])[.. cell, i])));

    public static CountTensor Tensor(int seed, int[] dimensions, ObservedCells? observed = null, long largest = 30)
    {
        var random = new Random(seed);
        var cells = AllCells(dimensions).Where(_ => random.Next(3) == 0).ToList();
        long[] counts = [.. cells.Select(_ => (long)Math.Pow(largest, random.NextDouble()))];
        return new(dimensions, [.. cells.SelectMany(cell => cell)], counts, observed);
    }

    public static BptfModel Model(int seed, int[] dimensions, int components, double alpha = 0.1)
    {
        var random = new Random(seed);
        double[] Draw(int rows) =>
            [.. Enumerable.Range(0, rows * components).Select(_ => alpha + Math.Pow(3 * random.NextDouble(), 3))];
        return new(
            alpha,
            dimensions.Select(rows => new GammaFactors(components, Draw(rows), Draw(rows), 0.5 + random.NextDouble())));
    }

    /// <summary>Factors from a sparse prior, scaled to give about so many events.</summary>
    public static Factorization Planted(int seed, int[] dimensions, int components, double events)
    {
        var scale = Math.Pow(events / components, 1.0 / dimensions.Length);
        var prior = new BptfModel(0.3, dimensions.Select(rows => new GammaFactors(
            components,
            [.. Enumerable.Repeat(0.3, rows * components)],
            [.. Enumerable.Repeat(0.3 * rows / scale, rows * components)],
            1)));
        return prior.Draw(seed);
    }

    /// <summary>One of each way to hide cells, for a tensor with as many senders as receivers.</summary>
    public static ObservedCells Mask(string name, int[] dimensions)
    {
        var listed = AllCells(dimensions).Where((_, index) => index % 3 == 1);
        return name switch
        {
            "all" => ObservedCells.All,
            "diagonal" => ObservedCells.OffDiagonal,
            "except block" => ObservedCells.OffDiagonal.ExceptBlock([0, 2, 3]),
            "only block" => ObservedCells.OffDiagonal.OnlyBlock([0, 2, 3]),
            "except cells" => ObservedCells.All.ExceptBlock([1, 2]).Except(listed),
            _ => ObservedCells.OffDiagonal.Only(listed),
        };
    }

    public static TheoryData<string> Masks =>
        ["all", "diagonal", "except block", "only block", "except cells", "only cells"];

    public static long CountAt(this CountTensor tensor, int[] cell) => Enumerable.Range(0, tensor.NonZeroCount)
        .Where(i => tensor.Coordinates(i).SequenceEqual(cell)).Select(i => tensor.Counts[i]).FirstOrDefault();

    public static void AssertClose(double expected, double actual, double relative) => Assert.True(
        Math.Abs(expected - actual) <= relative * Math.Abs(expected), $"Expected {expected:R}, and got {actual:R}.");

    public static void AssertClose(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double relative)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (var i = 0; i < expected.Length; i++)
        {
            AssertClose(expected[i], actual[i], relative);
        }
    }
}
