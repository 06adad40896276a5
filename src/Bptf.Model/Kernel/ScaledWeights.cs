using System.Numerics;
using System.Runtime.CompilerServices;
using Bptf.Model.Numerics;

namespace Bptf.Model.Kernel;

/// <summary>
/// The factors' weights, rescaled to fit single precision. A product of raw weights underflows a float, but a cell's
/// shares do not change if a row is scaled, or if a component's scale moves from one mode to another.
/// </summary>
internal sealed class ScaledWeights
{
    /// <summary>
    /// A weight this many binary digits below its row's largest becomes zero. Up to order 4 that keeps every product
    /// clear of denormal numbers, which many processors take a hundred cycles over.
    /// </summary>
    private const int Range = 64;

    private readonly TensorShape _shape;
    private readonly int _components;
    private readonly float _top;
    private readonly double[][] _balance;
    private readonly double[] _meanPeak;

    public ScaledWeights(TensorShape shape, int components, int vectorLength)
    {
        (_shape, _components) = (shape, components);
        Stride = (components + vectorLength - 1) / vectorLength * vectorLength;
        Logs = new FactorTable(shape, components);
        Floats = new AlignedFloats((shape.Rows * Stride) + Vector<float>.Count);
        _balance = [.. Enumerable.Range(0, shape.Order).Select(_ => new double[components])];
        _meanPeak = new double[components];

        var topExponent = Math.Min(25, 100 / shape.Order);
        _top = float.ScaleB(1, topExponent);
        Unit = float.ScaleB(1, topExponent * shape.Order);
        SmallestTrustedSum = float.ScaleB(Unit, 26 - Range);
    }

    /// <summary>The length of a row of <see cref="Floats"/>: the components, then zeros up to a whole vector.</summary>
    public int Stride { get; }

    /// <summary>Logarithms of the scaled weights, none above 0.</summary>
    public FactorTable Logs { get; }

    /// <summary>The scaled weights times a power of two, so that they use both halves of a float's range.</summary>
    public AlignedFloats Floats { get; }

    /// <summary>What a product of <see cref="Floats"/>, one from each mode, must be divided by.</summary>
    public float Unit { get; }

    /// <summary>In a smaller sum of products, the weights that became zero might have mattered.</summary>
    public float SmallestTrustedSum { get; }

    /// <summary>Gives each component the same largest weight in every mode, and every row a largest of 1.</summary>
    /// <returns>What the scaling takes from the sum over cells of count x log(sum of products).</returns>
    [MethodImpl(Doubles.Hot)]
    public double LoadScalingRows(FactorTable logWeights, double[] rowTotals)
    {
        Balance(logWeights);
        var removed = 0.0;
        for (var row = 0; row < _shape.Rows; row++)
        {
            var logs = Logs.Row(row);
            var largest = Doubles.Largest(logs);
            Doubles.Add(logs, -largest);
            removed += rowTotals[row] * largest;
        }

        Exponentiate();
        return removed;
    }

    /// <summary>Scales all rows alike, which keeps the products themselves and not only their shares.</summary>
    /// <returns>The logarithm of what every product has been divided by.</returns>
    public double LoadScalingAll(FactorTable logWeights)
    {
        Balance(logWeights);
        var largest = Doubles.Largest(Logs.Values);
        Doubles.Add(Logs.Values, -largest);
        Exponentiate();
        return largest * _shape.Order;
    }

    [MethodImpl(Doubles.Hot)]
    private void Balance(FactorTable logWeights)
    {
        logWeights.CopyTo(Logs);
        Array.Clear(_meanPeak);
        for (var mode = 0; mode < _shape.Order; mode++)
        {
            var peak = _balance[mode].AsSpan();
            peak.Fill(double.NegativeInfinity);
            for (var index = 0; index < _shape[mode]; index++)
            {
                Doubles.Max(peak, Logs.Row(mode, index));
            }

            Doubles.AddScaled(_meanPeak, peak, 1.0 / _shape.Order);
        }

        for (var mode = 0; mode < _shape.Order; mode++)
        {
            Doubles.AddScaled(_balance[mode], _meanPeak, -1);
            for (var index = 0; index < _shape[mode]; index++)
            {
                Doubles.AddScaled(Logs.Row(mode, index), _balance[mode], -1);
            }
        }
    }

    [MethodImpl(Doubles.Hot)]
    private void Exponentiate()
    {
        var floor = Vector.Create(-Range * MathF.Log(2));
        var floats = Floats.Span;
        for (var row = 0; row < _shape.Rows; row++)
        {
            var logs = Logs.Row(row);
            var target = floats.Slice(row * Stride, Stride);
            for (var k = 0; k < logs.Length; k++)
            {
                target[k] = (float)logs[k];
            }

            target[_components..].Fill(float.NegativeInfinity);
        }

        for (var i = 0; i < _shape.Rows * Stride; i += Vector<float>.Count)
        {
            var logs = Vector.Create<float>(floats[i..]);
            var weights = Vector.Exp(Vector.MaxNative(logs, floor)) * _top;
            Vector.ConditionalSelect(Vector.GreaterThan(logs, floor), weights, Vector<float>.Zero).CopyTo(floats[i..]);
        }
    }
}
