using System.Numerics;
using System.Runtime.CompilerServices;
using Bptf.Model.Numerics;
using static Bptf.Model.Numerics.Doubles;

namespace Bptf.Model.Kernel;

/// <summary>
/// The hot loops, for any vector width, order and number of components. Each tile takes three steps, so that no loop
/// waits on a horizontal sum, a division or a logarithm: multiply the rows, divide the counts, spread the result.
/// </summary>
internal sealed unsafe class VectorPassPart<TVector> : PassPart
    where TVector : struct, IVector<TVector>
{
    /// <summary>Sums start here and not at zero, so that adding a vanishing product never gives a denormal.</summary>
    private const float Tiny = 1e-36f;

    /// <summary>Seven vectors of products and seven of sums leave two of AVX2's sixteen registers.</summary>
    private const int VectorsPerStrip = 7;

    private readonly int _stride;
    private readonly int _cellsPerFlush;
    private readonly int _firstOwnRow;
    private readonly int _endOwnRow;
    private readonly AlignedFloats _sums;
    private readonly AlignedFloats _fiberProducts;
    private readonly AlignedFloats _laneSums = new(Tile.MaxCells * TVector.Count);
    private readonly AlignedFloats _ratios = new(Tile.MaxCells);

    public VectorPassPart(CountTensor tensor, ScaledWeights weights, Tile[] tiles, Range largeCells)
        : base(tensor, weights, tiles, largeCells)
    {
        _stride = weights.Stride;
        _cellsPerFlush = Math.Max(1 << 17, 32 * tensor.Shape.Rows);
        _firstOwnRow = tensor.Shape.FirstRow(tensor.FiberMode);
        _endOwnRow = tensor.Shape.FirstRow(tensor.FiberMode + 1);
        _sums = new AlignedFloats(tensor.Shape.Rows * _stride);
        _sums.Span.Fill(Tiny);
        _fiberProducts = new AlignedFloats(Tile.MaxFibers * _stride);
    }

    private interface IStep
    {
        static abstract void Run<TStrip>(VectorPassPart<TVector> part, in TileView tile, int column)
            where TStrip : struct, IStrip<TStrip, TVector>;
    }

    [MethodImpl(Hot)]
    protected override double AddTiles(ReadOnlySpan<Tile> tiles)
    {
        var logTerm = 0.0;
        fixed (int* fiberRows = Layout.FiberRows, cellRows = Layout.CellRows)
        fixed (float* counts = Layout.CellCounts)
        {
            var unflushed = 0;
            foreach (var tile in tiles)
            {
                var view = new TileView(
                    tile,
                    fiberRows + ((nint)tile.FirstFiber * Layout.SharedModes),
                    cellRows + tile.FirstCell,
                    counts + tile.FirstCell);
                ForEachStrip<Multiply>(view);
                if (Normalise)
                {
                    logTerm += DivideCounts(view);
                }
                else
                {
                    CopyCounts(view);
                }

                ForEachStrip<Spread>(view);
                if ((unflushed += tile.Cells) >= _cellsPerFlush)
                {
                    Flush();
                    unflushed = 0;
                }
            }
        }

        Flush();
        return logTerm;
    }

    /// <summary>Sums the lanes of each of as many vectors as a vector has lanes.</summary>
    [MethodImpl(Inline)]
    private static TVector SumLanes(float* vectors)
    {
        var n = TVector.Count;
        if (n == 4)
        {
            return SumFour(vectors);
        }

        var eight = TVector.AddPairs(SumFour(vectors), SumFour(vectors + (4 * n)));
        return n == 8
            ? eight
            : TVector.AddPairs(eight, TVector.AddPairs(SumFour(vectors + (8 * n)), SumFour(vectors + (12 * n))));
    }

    [MethodImpl(Inline)]
    private static TVector SumFour(float* vectors) => TVector.AddPairs(
        TVector.AddPairs(TVector.Load(vectors), TVector.Load(vectors + TVector.Count)),
        TVector.AddPairs(TVector.Load(vectors + (2 * TVector.Count)), TVector.Load(vectors + (3 * TVector.Count))));

    [MethodImpl(Hot)]
    private void ForEachStrip<TStep>(in TileView tile)
        where TStep : struct, IStep
    {
        for (var column = 0; column < _stride; column += VectorsPerStrip * TVector.Count)
        {
            var vectors = Math.Min(VectorsPerStrip, (_stride - column) / TVector.Count);
            if (vectors < 4)
            {
                RunWidened<TStep, TVector>(tile, column, vectors - 1);
            }
            else
            {
                RunWidened<TStep, Wider<Wider<Wider<TVector, TVector>, TVector>, TVector>>(tile, column, vectors - 4);
            }
        }
    }

    /// <summary>Runs a step on a strip that is up to three vectors wider than <typeparamref name="TStrip"/>.</summary>
    [MethodImpl(Inline)]
    private void RunWidened<TStep, TStrip>(in TileView tile, int column, int moreVectors)
        where TStep : struct, IStep
        where TStrip : struct, IStrip<TStrip, TVector>
    {
        switch (moreVectors)
        {
            case 0:
                TStep.Run<TStrip>(this, tile, column);
                break;
            case 1:
                TStep.Run<Wider<TStrip, TVector>>(this, tile, column);
                break;
            case 2:
                TStep.Run<Wider<Wider<TStrip, TVector>, TVector>>(this, tile, column);
                break;
            default:
                TStep.Run<Wider<Wider<Wider<TStrip, TVector>, TVector>, TVector>>(this, tile, column);
                break;
        }
    }

    /// <summary>Sets each cell's ratio to count / (sum of products).</summary>
    /// <returns>The sum of count x log(sum of products).</returns>
    [MethodImpl(Hot)]
    private double DivideCounts(in TileView tile)
    {
        var (cells, padded) = (tile.Size.Cells, tile.Size.PaddedCells);
        float* laneSums = _laneSums.Pointer, ratios = _ratios.Pointer, counts = tile.Counts;
        for (var cell = cells; cell < padded; cell++)
        {
            TVector.Create(Weights.Unit).Store(laneSums + (cell * TVector.Count));
        }

        var trusted = TVector.Create(Weights.SmallestTrustedSum);
        var allTrusted = true;
        for (var cell = 0; cell < padded; cell += TVector.Count)
        {
            var sums = SumLanes(laneSums + (cell * TVector.Count));
            allTrusted &= !sums.AnyBelow(trusted);
            sums.Store(ratios + cell);
        }

        var logTerm = 0.0;
        if (!allTrusted)
        {
            // The lane sums are spent, so their memory can take the counts that are left.
            logTerm = TakeOutUntrustedCells(tile, ratios, laneSums);
            counts = laneSums;
        }

        var perUnit = Vector.Create(1 / Weights.Unit);
        var logTerms = Vector<float>.Zero;
        for (var cell = 0; cell < padded; cell += Vector<float>.Count)
        {
            var count = Vector.Load(counts + cell);
            var sum = Vector.Load(ratios + cell);
            (count / sum).Store(ratios + cell);
            logTerms = Vector.MultiplyAddEstimate(count, Logarithms.Of(sum * perUnit), logTerms);
        }

        return logTerm + Vector.Sum(logTerms);
    }

    [MethodImpl(Hot)]
    private double TakeOutUntrustedCells(in TileView tile, float* sums, float* countsLeft)
    {
        var shared = Layout.SharedModes;
        Span<int> rows = stackalloc int[shared + 1];
        var logTerm = 0.0;
        for (var cell = 0; cell < tile.Size.PaddedCells; cell++)
        {
            countsLeft[cell] = tile.Counts[cell];
            if (sums[cell] < Weights.SmallestTrustedSum)
            {
                new ReadOnlySpan<int>(tile.FiberRows + (cell / tile.Size.Length * shared), shared).CopyTo(rows);
                rows[shared] = tile.CellRows[cell];
                logTerm += AddExactly(rows, tile.Counts[cell]);
                countsLeft[cell] = 0;
                sums[cell] = Weights.Unit;
            }
        }

        return logTerm;
    }

    [MethodImpl(Hot)]
    private void CopyCounts(in TileView tile)
    {
        var perUnit = TVector.Create(1 / Weights.Unit);
        for (var cell = 0; cell < tile.Size.PaddedCells; cell += TVector.Count)
        {
            perUnit.Times(tile.Counts + cell).Store(_ratios.Pointer + cell);
        }
    }

    /// <summary>
    /// Moves the float sums into the doubles, before they grow so large that they swallow small terms.
    /// </summary>
    [MethodImpl(Hot)]
    private void Flush()
    {
        for (var row = 0; row < Sums.Shape.Rows; row++)
        {
            var target = Sums.Row(row);
            var sums = _sums.Pointer + (row * _stride);
            if (row >= _firstOwnRow && row < _endOwnRow)
            {
                // A cell's own weight is the same for the whole row, so Spread left it out.
                for (var k = 0; k < _stride; k += TVector.Count)
                {
                    TVector.Load(sums + k).Times(Weights.Floats.Pointer + (row * _stride) + k).Store(sums + k);
                }
            }

            AddWidened(target, new ReadOnlySpan<float>(sums, target.Length));
        }

        _sums.Span.Fill(Tiny);
    }

    private readonly struct TileView(Tile size, int* fiberRows, int* cellRows, float* counts)
    {
        public readonly Tile Size = size;
        public readonly int* FiberRows = fiberRows;
        public readonly int* CellRows = cellRows;
        public readonly float* Counts = counts;
    }

    /// <summary>Keeps each fiber's product of shared rows, and its dot product with each cell's own row.</summary>
    private readonly struct Multiply : IStep
    {
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public static void Run<TStrip>(VectorPassPart<TVector> part, in TileView tile, int column)
            where TStrip : struct, IStrip<TStrip, TVector>
        {
            nint stride = part._stride, shared = part.Layout.SharedModes, length = tile.Size.Length;
            float* weights = part.Weights.Floats.Pointer + column, laneSums = part._laneSums.Pointer;
            var products = part._fiberProducts.Pointer + column;
            int* fiberRow = tile.FiberRows, cellRow = tile.CellRows;
            var tiny = TVector.Create(Tiny);
            for (var fibers = tile.Size.Fibers; fibers > 0; fibers--, products += stride)
            {
                var fiberEnd = fiberRow + shared;
                var product = TStrip.Load(weights + (*fiberRow++ * stride));
                while (fiberRow < fiberEnd)
                {
                    product = product.Times(weights + (*fiberRow++ * stride));
                }

                product.Store(products);
                for (var cellEnd = cellRow + length; cellRow < cellEnd; cellRow++, laneSums += TVector.Count)
                {
                    var sum = column == 0 ? tiny : TVector.Load(laneSums);
                    product.Dot(weights + (*cellRow * stride), sum).Store(laneSums);
                }
            }
        }
    }

    /// <summary>Adds ratio x products to every row of every cell; a fiber's shared rows get one sum for all.</summary>
    private readonly struct Spread : IStep
    {
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public static void Run<TStrip>(VectorPassPart<TVector> part, in TileView tile, int column)
            where TStrip : struct, IStrip<TStrip, TVector>
        {
            nint stride = part._stride, shared = part.Layout.SharedModes, length = tile.Size.Length;
            float* weights = part.Weights.Floats.Pointer + column, sums = part._sums.Pointer + column;
            float* products = part._fiberProducts.Pointer + column, ratios = part._ratios.Pointer;
            int* fiberRow = tile.FiberRows, cellRow = tile.CellRows;
            for (var fibers = tile.Size.Fibers; fibers > 0; fibers--, products += stride)
            {
                var product = TStrip.Load(products);
                var fiberSum = TStrip.Repeat(TVector.Create(Tiny));
                for (var cellEnd = cellRow + length; cellRow < cellEnd; cellRow++)
                {
                    var row = *cellRow * stride;
                    var ratio = TVector.Create(*ratios++);
                    fiberSum = fiberSum.PlusProduct(ratio, weights + row);
                    product.AddProductTo(sums + row, TStrip.Repeat(ratio));
                }

                for (var fiberEnd = fiberRow + shared; fiberRow < fiberEnd; fiberRow++)
                {
                    product.AddProductTo(sums + (*fiberRow * stride), fiberSum);
                }
            }
        }
    }
}
