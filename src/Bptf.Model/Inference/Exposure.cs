using Bptf.Model.Numerics;

namespace Bptf.Model.Inference;

/// <summary>
/// For each factor [i,k] of one mode: the sum, over the observed cells with index i, zeros too, of the product of the
/// other modes' factors. It is a product of column sums, less the missing part, and never a loop over zeros.
/// </summary>
internal sealed class Exposure
{
    private readonly TensorShape _shape;
    private readonly ObservedCells _observed;
    private readonly bool[] _inBlock;
    private readonly int[][] _listed;
    private readonly double[] _shared;
    private readonly double[] _blockSum;
    private readonly double[] _restSum;
    private readonly double[] _sum;
    private readonly double[] _term;

    public Exposure(TensorShape shape, ObservedCells observed, int components)
    {
        _shape = shape;
        _observed = observed;
        _inBlock = new bool[Math.Max(shape[0], shape[1])];
        foreach (var actor in observed.Block?.Actors ?? [])
        {
            _inBlock[actor] = true;
        }

        _listed = [.. observed.List?.Cells.Where(cell => observed.ContainsPair(cell[0], cell[1])) ?? []];
        _shared = new double[components];
        _blockSum = new double[components];
        _restSum = new double[components];
        _sum = new double[components];
        _term = new double[components];
    }

    /// <summary>Writes the exposure of one mode into that mode's rows of <paramref name="result"/>.</summary>
    public void Compute(FactorTable factors, int mode, FactorTable result)
    {
        if (_observed.List is { IsObserved: true })
        {
            result.Mode(mode).Clear();
            AddListedCells(factors, mode, 1, result);
            return;
        }

        SumOverObservedPairs(factors, mode, result);
        AddListedCells(factors, mode, -1, result);
        // Where nearly everything is missing, a subtraction can round to just under zero.
        Doubles.Max(result.Mode(mode), 0);
    }

    private void SumOverObservedPairs(FactorTable factors, int mode, FactorTable result)
    {
        _shared.AsSpan().Fill(1);
        for (var other = 2; other < _shape.Order; other++)
        {
            if (other != mode)
            {
                Doubles.SumRows(factors.Mode(other), _sum);
                Doubles.Multiply(_shared, _sum);
            }
        }

        var partnerMode = mode == 1 ? 0 : 1;
        SumPartners(factors, partnerMode);
        if (mode < 2)
        {
            for (var actor = 0; actor < _shape[mode]; actor++)
            {
                var row = result.Row(mode, actor);
                ObservedPartners(factors, partnerMode, actor, row);
                Doubles.Multiply(row, _shared);
            }

            return;
        }

        _sum.AsSpan().Clear();
        for (var sender = 0; sender < _shape[0]; sender++)
        {
            ObservedPartners(factors, partnerMode, sender, _term);
            Doubles.AddProduct(_sum, _term, factors.Row(0, sender));
        }

        Doubles.Multiply(_shared, _sum);
        for (var index = 0; index < _shape[mode]; index++)
        {
            _shared.CopyTo(result.Row(mode, index));
        }
    }

    private void SumPartners(FactorTable factors, int partnerMode)
    {
        _blockSum.AsSpan().Clear();
        _restSum.AsSpan().Clear();
        for (var actor = 0; actor < _shape[partnerMode]; actor++)
        {
            Doubles.Add(_inBlock[actor] ? _blockSum : _restSum, factors.Row(partnerMode, actor));
        }
    }

    /// <summary>Sums the factors of the partners with which one actor is observed.</summary>
    private void ObservedPartners(FactorTable factors, int partnerMode, int actor, Span<double> sum)
    {
        var onlyBlock = _observed.Block is { IsObserved: true };
        var seesRest = !onlyBlock;
        var seesBlock = _inBlock[actor] == onlyBlock;
        sum.Clear();
        if (seesRest)
        {
            Doubles.Add(sum, _restSum);
        }

        if (seesBlock)
        {
            Doubles.Add(sum, _blockSum);
        }

        if (_observed.HidesDiagonal && (_inBlock[actor] ? seesBlock : seesRest))
        {
            Doubles.AddScaled(sum, factors.Row(partnerMode, actor), -1);
        }
    }

    private void AddListedCells(FactorTable factors, int mode, double sign, FactorTable result)
    {
        foreach (var cell in _listed)
        {
            _term.AsSpan().Fill(sign);
            for (var other = 0; other < cell.Length; other++)
            {
                if (other != mode)
                {
                    Doubles.Multiply(_term, factors.Row(other, cell[other]));
                }
            }

            Doubles.Add(result.Row(mode, cell[mode]), _term);
        }
    }
}
