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

    /// <summary>
    /// Cores seldom run equally fast, so each thread's share is cut into a large, a middling and a small part, which
    /// any thread may take. This says which of the three gets each of eight runs of tiles.
    /// </summary>
    private static readonly int[] PartOfRun = [0, 0, 1, 0, 2, 0, 1, 0];

    private readonly FiberLayout _layout;
    private readonly ScaledWeights _weights;
    private readonly PassPart[] _parts;
    private readonly Action<int> _runPart;
    private readonly Action<int> _addUpMode;
    private bool _normalise;

    public CellPass(CountTensor tensor, int components, int threads, int vectorBits)
    {
        _layout = tensor.Layout;
        _weights = new ScaledWeights(tensor.Shape, components, vectorBits / 32);

        // Each part has a table of sums to clear and add up, which must stay small beside its cells.
        var worthwhile = tensor.NonZeroCount / Math.Max(MinCellsPerPart, 8 * tensor.Shape.Rows);
        var shares = Math.Clamp(worthwhile, 1, threads);
        var cuts = shares > 1 && worthwhile >= 3 * shares ? PartOfRun : [0];
        int PartOf(int run) => (cuts[run / shares % cuts.Length] * shares) + (run % shares);
        _parts = new PassPart[shares * (cuts.Max() + 1)];
        for (var part = 0; part < _parts.Length; part++)
        {
            Tile[] tiles = [.. _layout.Tiles.Where((_, tile) => PartOf(tile / TilesPerRun) == part)];
            var large = LargeCellBound(part)..LargeCellBound(part + 1);
            _parts[part] = vectorBits switch
            {
                512 => new VectorPassPart<Floats512>(tensor, _weights, tiles, large),
                256 => new VectorPassPart<Floats256>(tensor, _weights, tiles, large),
                _ => new VectorPassPart<Floats128>(tensor, _weights, tiles, large),
            };
        }

        Threads = new ParallelLoop(shares);
        _runPart = part => _parts[part].Run(_normalise);
        _addUpMode = AddUp;
    }

    public static int WidestVectorBits =>
        Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    /// <summary>As many as the tensor is worth. The work between passes can use them too.</summary>
    public ParallelLoop Threads { get; }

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
        Threads.Run(_parts.Length, _runPart);
        Threads.Run(Sums.Shape.Order, _addUpMode);
    }

    private void AddUp(int mode)
    {
        foreach (var part in _parts.AsSpan(1))
        {
            Doubles.Add(Sums.Mode(mode), part.Sums.Mode(mode));
        }
    }

    private int LargeCellBound(int part) => (int)((long)_layout.LargeCells.Count * part / _parts.Length);
}
