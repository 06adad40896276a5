using System.Runtime.CompilerServices;
using Bptf.Model.Numerics;

namespace Bptf.Model.Kernel;

/// <summary>
/// A run of fibers of one length, small enough for its working data to stay in the first-level cache.
/// </summary>
internal readonly record struct Tile(int FirstFiber, int FirstCell, int Fibers, int Length)
{
    public const int MaxFibers = 64;
    public const int MaxCells = 256;

    /// <summary>A tile's cells are padded with zero counts to whole vectors of the widest kind.</summary>
    public const int CellAlignment = 16;

    public int Cells => Fibers * Length;

    public int PaddedCells => (Cells + CellAlignment - 1) / CellAlignment * CellAlignment;
}

/// <summary>
/// A tensor's cells as the kernel reads them. The cells of a fiber share all rows but one, so the product of those
/// rows is taken once. Fibers are grouped by length, so the processor predicts where each loop ends.
/// </summary>
internal sealed class FiberLayout
{
    /// <summary>Above this, single precision would put a visible error into count x log(mean).</summary>
    public const long MaxFloatCount = 1 << 16;

    private const int MaxLength = 64;

    private readonly List<int> _largeCells = [];

    public FiberLayout(CountTensor tensor)
    {
        SharedModes = tensor.Order - 1;
        RowTotals = new double[tensor.Shape.Rows];
        var fibersByLength = FindFibers(tensor);
        Tiles = [.. Cut(fibersByLength)];
        var end = Tiles.LastOrDefault();
        FiberRows = new int[(end.FirstFiber + end.Fibers) * SharedModes];
        CellRows = new int[end.FirstCell + end.PaddedCells];
        CellCounts = new float[CellRows.Length];
        Fill(tensor, [.. fibersByLength.SelectMany(fibers => fibers)]);
        LogFactorials = Tally(tensor);
    }

    /// <summary>How many rows the cells of a fiber share.</summary>
    public int SharedModes { get; }

    public Tile[] Tiles { get; }

    /// <summary>The shared rows of each fiber.</summary>
    public int[] FiberRows { get; }

    /// <summary>The one row that each cell has to itself.</summary>
    public int[] CellRows { get; }

    public float[] CellCounts { get; }

    /// <summary>The tensor's cells that are in no fiber, because their counts need double precision.</summary>
    public IReadOnlyList<int> LargeCells => _largeCells;

    /// <summary>The sum of the counts in each row.</summary>
    public double[] RowTotals { get; }

    /// <summary>The sum of log(count!), the constant of the Poisson likelihood.</summary>
    public double LogFactorials { get; }

    private static IEnumerable<Tile> Cut(List<int>[] fibersByLength)
    {
        var (fiber, cell) = (0, 0);
        for (var length = 1; length <= MaxLength; length++)
        {
            var perTile = Math.Min(Tile.MaxFibers, Tile.MaxCells / length);
            for (var left = fibersByLength[length].Count; left > 0; left -= perTile)
            {
                var tile = new Tile(fiber, cell, Math.Min(left, perTile), length);
                (fiber, cell) = (fiber + tile.Fibers, cell + tile.PaddedCells);
                yield return tile;
            }
        }
    }

    [MethodImpl(Doubles.Inline)]
    private static bool InOneFiber(ReadOnlySpan<int> a, ReadOnlySpan<int> b, int fiberMode)
    {
        var difference = 0;
        for (var mode = 0; mode < a.Length; mode++)
        {
            difference |= mode == fiberMode ? 0 : a[mode] ^ b[mode];
        }

        return difference == 0;
    }

    /// <summary>Lists the first cell of each fiber, by the fiber's length.</summary>
    [MethodImpl(Doubles.Hot)]
    private List<int>[] FindFibers(CountTensor tensor)
    {
        var fibers = Enumerable.Range(0, MaxLength + 1).Select(_ => new List<int>()).ToArray();
        var counts = tensor.Counts;
        for (int first = 0, end; first < counts.Length; first = end)
        {
            end = first + 1;
            if (counts[first] > MaxFloatCount)
            {
                _largeCells.Add(first);
                continue;
            }

            var indices = tensor.Coordinates(first);
            while (end < counts.Length && end - first < MaxLength && counts[end] <= MaxFloatCount
                && InOneFiber(indices, tensor.Coordinates(end), tensor.FiberMode))
            {
                end++;
            }

            fibers[end - first].Add(first);
        }

        return fibers;
    }

    [MethodImpl(Doubles.Hot)]
    private void Fill(CountTensor tensor, int[] firstCells)
    {
        var (shape, fiberMode) = (tensor.Shape, tensor.FiberMode);
        var nextRow = 0;
        foreach (var tile in Tiles)
        {
            var nextCell = tile.FirstCell;
            foreach (var first in firstCells.AsSpan(tile.FirstFiber, tile.Fibers))
            {
                for (var mode = 0; mode < shape.Order; mode++)
                {
                    if (mode != fiberMode)
                    {
                        FiberRows[nextRow++] = shape.FirstRow(mode) + tensor.Coordinates(first)[mode];
                    }
                }

                for (var cell = first; cell < first + tile.Length; cell++)
                {
                    CellRows[nextCell] = shape.FirstRow(fiberMode) + tensor.Coordinates(cell)[fiberMode];
                    CellCounts[nextCell++] = tensor.Counts[cell];
                }
            }
        }
    }

    /// <summary>Fills <see cref="RowTotals"/>, and returns the sum of log(count!).</summary>
    [MethodImpl(Doubles.Hot)]
    private double Tally(CountTensor tensor)
    {
        var known = new double[1024];
        for (var count = 2; count < known.Length; count++)
        {
            known[count] = known[count - 1] + Math.Log(count);
        }

        var logFactorials = 0.0;
        for (var cell = 0; cell < tensor.NonZeroCount; cell++)
        {
            var count = tensor.Counts[cell];
            logFactorials += count < known.Length ? known[count] : GammaFunctions.LogGamma(count + 1);
            var indices = tensor.Coordinates(cell);
            for (var mode = 0; mode < indices.Length; mode++)
            {
                RowTotals[tensor.Shape.FirstRow(mode) + indices[mode]] += count;
            }
        }

        return logFactorials;
    }
}
