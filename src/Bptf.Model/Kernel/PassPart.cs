using System.Runtime.CompilerServices;
using Bptf.Model.Numerics;

namespace Bptf.Model.Kernel;

/// <summary>
/// One part of a pass over the cells, with sums of its own. This half works in double precision;
/// <see cref="VectorPassPart{TVector}"/> does the bulk in single precision and hands over what it cannot.
/// </summary>
internal abstract class PassPart(CountTensor tensor, ScaledWeights weights, Tile[] tiles, Range largeCells)
{
    private readonly double[] _products = new double[weights.Logs.Components];

    /// <summary>For each factor, the sum over this part's cells of count x share.</summary>
    public FactorTable Sums { get; } = new(tensor.Shape, weights.Logs.Components);

    /// <summary>The sum over this part's cells of count x log(sum of scaled products).</summary>
    public double LogTerm { get; private set; }

    protected FiberLayout Layout { get; } = tensor.Layout;

    protected ScaledWeights Weights => weights;

    /// <summary>Whether a cell's products are divided by their sum, which makes them shares.</summary>
    protected bool Normalise { get; private set; }

    public void Run(bool normalise)
    {
        Normalise = normalise;
        Array.Clear(Sums.Values);

        // The parts may share a cache line, so a field that changed with every tile would stall the other threads.
        var logTerm = AddTiles(tiles);

        Span<int> rows = stackalloc int[tensor.Order];
        for (var i = largeCells.Start.Value; i < largeCells.End.Value; i++)
        {
            var cell = Layout.LargeCells[i];
            for (var mode = 0; mode < rows.Length; mode++)
            {
                rows[mode] = tensor.Shape.FirstRow(mode) + tensor.Coordinates(cell)[mode];
            }

            logTerm += AddExactly(rows, tensor.Counts[cell]);
        }

        LogTerm = logTerm;
    }

    /// <returns>What the tiles add to <see cref="LogTerm"/>.</returns>
    protected abstract double AddTiles(ReadOnlySpan<Tile> tiles);

    /// <summary>Adds one cell, working from logarithms, so that nothing underflows.</summary>
    /// <returns>What the cell adds to <see cref="LogTerm"/>.</returns>
    [MethodImpl(Doubles.Hot)]
    protected double AddExactly(ReadOnlySpan<int> rows, double count)
    {
        var products = _products.AsSpan();
        products.Clear();
        foreach (var row in rows)
        {
            Doubles.Add(products, weights.Logs.Row(row));
        }

        var largest = Doubles.Largest(products);
        Doubles.Add(products, -largest);
        Doubles.Exp(products);
        var sum = Doubles.Sum(products);
        var scale = Normalise ? count / sum : count * Math.Exp(largest);
        foreach (var row in rows)
        {
            Doubles.AddScaled(Sums.Row(row), products, scale);
        }

        return count * (largest + Math.Log(sum));
    }
}
