namespace Bptf.Model.Tests;

/// <summary>The equations as they are printed: in doubles, over every cell, sharing no code with the library.</summary>
internal sealed class PlainBptf(BptfModel start, CountTensor tensor)
{
    private readonly int _k = start.Components;
    private readonly double _alpha = start.Alpha;

    private readonly List<(int[] Cell, long Count)> _observed =
        [.. Examples.AllCells(tensor.Dimensions.ToArray()).Where(c => tensor.Observed.Contains(c)).Select(
            c => (c, tensor.CountAt(c)))];

    public double[][] Shape { get; } = [.. start.Modes.Select(mode => mode.Shape.ToArray())];

    public double[][] Rate { get; } = [.. start.Modes.Select(mode => mode.Rate.ToArray())];

    public double[] Beta { get; } = [.. start.Modes.Select(mode => mode.Beta)];

    public static double LogGamma(double x) => x < 20
        ? LogGamma(x + 1) - Math.Log(x)
        : ((x - 0.5) * Math.Log(x)) - x + (Math.Log(Math.Tau) / 2)
            + (1 / (12 * x)) - (1 / (360 * Math.Pow(x, 3))) + (1 / (1260 * Math.Pow(x, 5)));

    public static double Digamma(double x) => x < 20
        ? Digamma(x + 1) - (1 / x)
        : Math.Log(x) - (1 / (2 * x)) - (1 / (12 * x * x))
            + (1 / (120 * Math.Pow(x, 4))) - (1 / (252 * Math.Pow(x, 6)));

    public void Iterate()
    {
        var shares =
            _observed.Where(one => one.Count > 0).Select(one => (one.Cell, one.Count, Share(one.Cell).Shares)).ToList();
        for (var m = 0; m < Shape.Length; m++)
        {
            Array.Fill(Shape[m], _alpha);
            Array.Fill(Rate[m], _alpha * Beta[m]);
            for (var k = 0; k < _k; k++)
            {
                shares.ForEach(one => Shape[m][(one.Cell[m] * _k) + k] += one.Count * one.Shares[k]);
                _observed.ForEach(one => Rate[m][(one.Cell[m] * _k) + k] += MeanProduct(one.Cell, k, except: m));
            }

            Beta[m] = 1 / Shape[m].Zip(Rate[m], (shape, rate) => shape / rate).Average();
        }
    }

    public double Elbo()
    {
        var data = _observed.Sum(one => (one.Count > 0 ? one.Count * Share(one.Cell).LogSum : 0)
            - Enumerable.Range(0, _k).Sum(k => MeanProduct(one.Cell, k, except: -1)) - LogGamma(one.Count + 1));
        var factors =
            from m in Enumerable.Range(0, Shape.Length)
            from q in Shape[m].Zip(Rate[m], (a, b) => (a, b))
            let logPrior = (_alpha * Math.Log(_alpha * Beta[m])) - LogGamma(_alpha)
                + ((_alpha - 1) * (Digamma(q.a) - Math.Log(q.b))) - (_alpha * Beta[m] * q.a / q.b)
            let entropy = q.a - Math.Log(q.b) + LogGamma(q.a) + ((1 - q.a) * Digamma(q.a))
            select logPrior + entropy;
        return data + factors.Sum();
    }

    private double MeanProduct(int[] cell, int k, int except) => cell.Index().Where(at => at.Index != except)
        .Aggregate(
            1.0, (product, at) => product * Shape[at.Index][(at.Item * _k) + k] / Rate[at.Index][(at.Item * _k) + k]);

    private (double[] Shares, double LogSum) Share(int[] cell)
    {
        var logs = Enumerable.Range(0, _k)
            .Select(k => cell.Select((i, m) => Digamma(Shape[m][(i * _k) + k]) - Math.Log(Rate[m][(i * _k) + k])).Sum())
            .ToList();
        var largest = logs.Max();
        var logSum = largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
        return ([.. logs.Select(log => Math.Exp(log - logSum))], logSum);
    }
}
