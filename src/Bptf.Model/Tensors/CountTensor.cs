using Bptf.Model.Kernel;

namespace Bptf.Model;

/// <summary>An immutable sparse tensor of counts, of any order. A cell that is not listed is zero.</summary>
public sealed class CountTensor
{
    private readonly int[] _coordinates;
    private readonly long[] _counts;
    private FiberLayout? _layout;

    /// <summary>Builds a tensor from cells in any order, in linear time. The arguments are copied.</summary>
    /// <param name="dimensions">The length of each mode.</param>
    /// <param name="coordinates">Zero-based indices, cell after cell: one for each mode of each cell.</param>
    /// <param name="counts">One count for each cell. Counts of a repeated cell add up.</param>
    /// <param name="observed">Which cells are observed; by default all. Counts in other cells are dropped.</param>
    /// <exception cref="ArgumentException">The arguments disagree, or pass the <see cref="Limits"/>.</exception>
    public CountTensor(
        ReadOnlySpan<int> dimensions,
        ReadOnlySpan<int> coordinates,
        ReadOnlySpan<long> counts,
        ObservedCells? observed = null)
    {
        Shape = new TensorShape(dimensions);
        Observed = observed ?? ObservedCells.All;
        Observed.CheckFits(Shape);
        Limits.Require(counts.Length <= Limits.MaxCells,
            $"The tensor has {counts.Length:N0} cells; the limit is {Limits.MaxCells:N0}.");
        Limits.Require(coordinates.Length == counts.Length * Order,
            $"{counts.Length} cells of order {Order} need {counts.Length * Order} indices, not {coordinates.Length}.");

        var cells = SelectCells(coordinates, counts);
        FiberMode = CellOrder.ModeWithFewestFibers(Shape, coordinates, cells);
        cells = CellOrder.SortIntoFibers(Shape, coordinates, cells, FiberMode);
        (_coordinates, _counts, NonZeroCount) = Merge(coordinates, counts, cells);
        foreach (var count in Counts)
        {
            Total += count;
        }
    }

    /// <summary>The number of modes.</summary>
    public int Order => Shape.Order;

    /// <summary>The length of each mode.</summary>
    public ReadOnlySpan<int> Dimensions => Shape.Dimensions;

    /// <summary>Which cells are observed. The others are missing, which is not the same as zero.</summary>
    public ObservedCells Observed { get; }

    /// <summary>The number of observed cells that are not zero.</summary>
    public int NonZeroCount { get; }

    /// <summary>The sum of all counts.</summary>
    public double Total { get; }

    /// <summary>The count of each non-zero cell. The order of the cells is the tensor's own.</summary>
    public ReadOnlySpan<long> Counts => _counts.AsSpan(0, NonZeroCount);

    internal TensorShape Shape { get; }

    /// <summary>Cells that differ only in this mode, which make up a fiber, are stored side by side.</summary>
    internal int FiberMode { get; }

    internal FiberLayout Layout => _layout ??= new FiberLayout(this);

    /// <summary>The indices of the cell whose count is at the same position in <see cref="Counts"/>.</summary>
    /// <param name="cell">From 0 to <see cref="NonZeroCount"/> - 1.</param>
    public ReadOnlySpan<int> Coordinates(int cell)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)cell, (uint)NonZeroCount, nameof(cell));
        return _coordinates.AsSpan(cell * Order, Order);
    }

    /// <summary>The counts that this tensor holds, with another choice of observed cells.</summary>
    /// <param name="observed">Replaces <see cref="Observed"/>. Counts that were dropped do not come back.</param>
    public CountTensor With(ObservedCells observed) =>
        new(Dimensions, _coordinates.AsSpan(0, NonZeroCount * Order), Counts, observed);

    /// <summary>Checks every cell, and lists those that are observed and not zero.</summary>
    private Span<int> SelectCells(ReadOnlySpan<int> coordinates, ReadOnlySpan<long> counts)
    {
        var selected = new int[counts.Length];
        var length = 0;
        var dimensions = Dimensions;
        for (var cell = 0; cell < counts.Length; cell++)
        {
            var indices = coordinates.Slice(cell * dimensions.Length, dimensions.Length);
            for (var mode = 0; mode < indices.Length; mode++)
            {
                if ((uint)indices[mode] >= (uint)dimensions[mode])
                {
                    throw new ArgumentException($"Cell {cell} has index {indices[mode]} in mode {mode} of {Shape}.");
                }
            }

            if ((ulong)counts[cell] > (ulong)Limits.MaxCount)
            {
                throw new ArgumentException($"Cell {cell} has count {counts[cell]}; counts go from 0 to 2^40.");
            }

            if (counts[cell] > 0 && Observed.Contains(indices))
            {
                selected[length++] = cell;
            }
        }

        return selected.AsSpan(0, length);
    }

    private (int[] Coordinates, long[] Counts, int Length) Merge(
        ReadOnlySpan<int> coordinates, ReadOnlySpan<long> counts, ReadOnlySpan<int> sortedCells)
    {
        var order = Order;
        var merged = new int[sortedCells.Length * order];
        var sums = new long[sortedCells.Length];
        var length = 0;
        ReadOnlySpan<int> previous = default;
        foreach (var cell in sortedCells)
        {
            var indices = coordinates.Slice(cell * order, order);
            if (!indices.SequenceEqual(previous))
            {
                indices.CopyTo(merged.AsSpan(length++ * order));
                previous = indices;
            }

            if ((sums[length - 1] += counts[cell]) > Limits.MaxCount)
            {
                throw new ArgumentException($"Cell {cell} and its repeats add up to more than 2^40.");
            }
        }

        return (merged, sums, length);
    }
}
