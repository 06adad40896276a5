using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bptf.Model.Numerics;

/// <summary>
/// Natural logarithms of positive, normal numbers. <see cref="Vector.Log(Vector{double})"/> is a call that starts out
/// unoptimised, and made the first dozen iterations of a process three times as slow. These are inlined.
/// </summary>
/// <remarks>
/// With x = m 2^e and m within a factor of √2 from 1, log x = e log 2 + 2 (s + s³/3 + s⁵/5 + ...), where
/// s = (m - 1) / (m + 1). The series is cut where its next term is below the type's precision.
/// </remarks>
internal static class Logarithms
{
    [MethodImpl(Doubles.Inline)]
    public static Vector<float> Of(Vector<float> x)
    {
        const int MantissaBits = 23, RootOfHalf = 0x3F3504F3;
        var bits = Vector.AsVectorInt32(x);
        var exponent = (bits - Vector.Create(RootOfHalf)) >> MantissaBits;
        var m = Vector.AsVectorSingle(bits - (exponent << MantissaBits));
        var s = (m - Vector<float>.One) / (m + Vector<float>.One);
        var square = s * s;
        var series = Step(Step(Vector.Create(2f / 9), square, 2f / 7), square, 2f / 5);
        series = Step(Step(series, square, 2f / 3), square, 2);
        return Vector.MultiplyAddEstimate(Vector.ConvertToSingle(exponent), Vector.Create(0.6931472f), s * series);
    }

    [MethodImpl(Doubles.Inline)]
    public static Vector<double> Of(Vector<double> x)
    {
        const int MantissaBits = 52;
        const long RootOfHalf = 0x3FE6A09E667F3BCD;
        var bits = Vector.AsVectorInt64(x);
        var exponent = (bits - Vector.Create(RootOfHalf)) >> MantissaBits;
        var m = Vector.AsVectorDouble(bits - (exponent << MantissaBits));
        var s = (m - Vector<double>.One) / (m + Vector<double>.One);
        var square = s * s;
        var series = Step(Step(Step(Vector.Create(2.0 / 19), square, 2.0 / 17), square, 2.0 / 15), square, 2.0 / 13);
        series = Step(Step(Step(series, square, 2.0 / 11), square, 2.0 / 9), square, 2.0 / 7);
        series = Step(Step(Step(series, square, 2.0 / 5), square, 2.0 / 3), square, 2);
        return Vector.MultiplyAddEstimate(
            Vector.ConvertToDouble(exponent), Vector.Create(0.6931471805599453), s * series);
    }

    /// <summary>One step of Horner's rule.</summary>
    [MethodImpl(Doubles.Inline)]
    public static Vector<double> Step(Vector<double> sum, Vector<double> x, double coefficient) =>
        Vector.MultiplyAddEstimate(sum, x, Vector.Create(coefficient));

    [MethodImpl(Doubles.Inline)]
    private static Vector<float> Step(Vector<float> sum, Vector<float> x, float coefficient) =>
        Vector.MultiplyAddEstimate(sum, x, Vector.Create(coefficient));
}
