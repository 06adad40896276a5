using System.Runtime.Intrinsics;
using Bptf.Model.Numerics;

namespace Bptf.Model.Kernel;

/// <summary>
/// One pass over a tensor's non-zero cells, which serves all modes. The cells are divided into parts once, and
/// their sums are added in a fixed order, so a result never depends on scheduling.
/// </summary>
internal sealed class CellPass
{
    /// <summary>
    /// Tiles are sorted by the length of their fibers, on which a cell's cost depends in a way that differs from one
    /// processor to the next. Dealing them out in runs of so many gives every part the same mix.
    /// </summary>
    private const int TilesPerRun = 16;

    private const int MinCellsPerPart = 8192;

    /// <summary>Cores seldom run equally fast, so a quicker thread must be able to take more of the parts.</summary>
    private const int PartsPerThread = 6;

    private readonly FiberLayout _layout;
    private readonly ScaledWeights _weights;
    private readonly PassPart[] _parts;
    private readonly ParallelLoop _loop;
    private bool _normalise;

    public CellPass(CountTensor tensor, int components, int threads, int vectorBits)
    {
        _layout = tensor.Layout;
        _weights = new ScaledWeights(tensor.Shape, components, vectorBits / 32);

        // Each part has a table of sums to clear and add up, which must stay small beside its cells.
        var worthwhile = tensor.NonZeroCount / Math.Max(MinCellsPerPart, 8 * tensor.Shape.Rows);
        _parts = new PassPart[Math.Clamp(worthwhile, 1, threads == 1 ? 1 : PartsPerThread * threads)];
        for (var part = 0; part < _parts.Length; part++)
        {
            Tile[] tiles = [.. _layout.Tiles.Where((_, tile) => tile / TilesPerRun % _parts.Length == part)];
            var large = LargeCellBound(part)..LargeCellBound(part + 1);
            _parts[part] = vectorBits switch
            {
                512 => new VectorPassPart<Floats512>(tensor, _weights, tiles, large),
                256 => new VectorPassPart<Floats256>(tensor, _weights, tiles, large),
                _ => new VectorPassPart<Floats128>(tensor, _weights, tiles, large),
            };
        }

        _loop = new ParallelLoop(_parts.Length, threads, part => _parts[part].Run(_normalise));
    }

    public static int WidestVectorBits =>
        Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    /// <summary>What the last pass summed for each factor.</summary>
    public FactorTable Sums => _parts[0].Sums;

    /// <summary>
    /// Shares each count among the components in proportion to the products of their weights, and sums for each factor
    /// what it was given.
    /// </summary>
    /// <returns>The sum over cells of count x log(sum of products) - log(count!).</returns>
    public double ShareCounts(FactorTable logWeights)
    {
        var logTerm = _weights.LoadScalingRows(logWeights, _layout.RowTotals) - _layout.LogFactorials;
        Run(normalise: true);
        foreach (var part in _parts)
        {
            logTerm += part.LogTerm;
        }

        return logTerm;
    }

    /// <summary>Sums count x product of weights for each factor, as least squares needs.</summary>
    public void WeighCounts(FactorTable logWeights)
    {
        var logScale = _weights.LoadScalingAll(logWeights);
        Run(normalise: false);
        Doubles.Multiply(Sums.Values, Math.Exp(logScale));
    }

    private void Run(bool normalise)
    {
        _normalise = normalise;
        _loop.Run();
        foreach (var part in _parts.AsSpan(1))
        {
            Doubles.Add(Sums.Values, part.Sums.Values);
        }
    }

    private int LargeCellBound(int part) => (int)((long)_layout.LargeCells.Count * part / _parts.Length);
}
