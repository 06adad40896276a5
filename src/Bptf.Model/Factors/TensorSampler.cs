using System.Runtime.InteropServices;
using Bptf.Model.Numerics;

namespace Bptf.Model;

/// <summary>
/// Draws a tensor component by component. A block of cells with many events is split along its next mode; one with
/// few draws their number and then their places. So the work follows the events or the cells, whichever are fewer.
/// </summary>
internal sealed class TensorSampler(Factorization factors, Random random)
{
    private readonly int[] _cell = new int[factors.Shape.Order];
    private readonly List<int> _coordinates = [];
    private readonly List<long> _counts = [];
    private double[][] _cumulative = [];

    public CountTensor Sample(ObservedCells? observed)
    {
        var totals = Enumerable.Range(0, factors.Components)
            .Select(k => factors.Modes.Aggregate(1.0, (product, mode) => product * mode.Column(k).Sum()))
            .ToList();
        var cells = factors.Modes.Aggregate(1.0, (product, mode) => product * mode.Rows);
        Limits.Require(totals.Sum(total => Math.Min(total, cells)) <= Limits.MaxCells && totals.Max() < 1e18,
            $"A sample of about {totals.Sum():G3} events could pass the limit of {Limits.MaxCells:N0} cells.");
        foreach (var (k, total) in totals.Index())
        {
            _cumulative = [.. factors.Modes.Select(mode => RunningSums(mode.Column(k)))];
            Spread(0, total);
        }

        return new(
            factors.Shape.Dimensions,
            CollectionsMarshal.AsSpan(_coordinates),
            CollectionsMarshal.AsSpan(_counts),
            observed);
    }

    private static double[] RunningSums(double[] column)
    {
        for (var i = 1; i < column.Length; i++)
        {
            column[i] += column[i - 1];
        }

        return column;
    }

    private void Spread(int mode, double mean)
    {
        if (mode == _cell.Length)
        {
            Add(PoissonDistribution.Sample(random, mean));
        }
        else if (_cumulative[mode] is var sums && mean > sums.Length)
        {
            for (var i = 0; i < sums.Length; i++)
            {
                _cell[mode] = i;
                Spread(mode + 1, mean * (sums[i] - (i > 0 ? sums[i - 1] : 0)) / sums[^1]);
            }
        }
        else
        {
            for (var events = PoissonDistribution.Sample(random, mean); events > 0; events--)
            {
                Place(mode);
            }
        }
    }

    private void Place(int firstMode)
    {
        for (var mode = firstMode; mode < _cell.Length; mode++)
        {
            var sums = _cumulative[mode];
            var at = Array.BinarySearch(sums, random.NextDouble() * sums[^1]);
            _cell[mode] = at < 0 ? ~at : at;
        }

        Add(1);
    }

    private void Add(long count)
    {
        if (count > 0)
        {
            _coordinates.AddRange(_cell);
            _counts.Add(count);
        }
    }
}
