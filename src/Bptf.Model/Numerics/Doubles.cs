using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bptf.Model.Numerics;

/// <summary>Vectorised arithmetic on spans of doubles. The first argument is updated in place.</summary>
internal static class Doubles
{
    /// <summary>A fit is over in a second, too soon for tiered compilation to reach its loops.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private interface IOperation
    {
        Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z);
    }

    public static void Add(Span<double> x, ReadOnlySpan<double> y) => Map(x, y, y, new ScaledSum(1));

    public static void Add(Span<double> x, double y) => Map(x, x, x, new Line(1, y));

    public static void AddScaled(Span<double> x, ReadOnlySpan<double> y, double scale) =>
        Map(x, y, y, new ScaledSum(scale));

    public static void AddProduct(Span<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z) =>
        Map(x, y, z, default(ProductSum));

    public static void Multiply(Span<double> x, ReadOnlySpan<double> y) => Map(x, y, y, default(Product));

    public static void Multiply(Span<double> x, double y) => Map(x, x, x, new Line(y, 0));

    public static void Divide(Span<double> quotient, ReadOnlySpan<double> y, ReadOnlySpan<double> z) =>
        Map(quotient, y, z, default(Quotient));

    public static void Max(Span<double> x, ReadOnlySpan<double> y) => Map(x, y, y, default(Larger));

    public static void Max(Span<double> x, double floor) => Map(x, x, x, new Floor(floor));

    public static void Exp(Span<double> x) => Map(x, x, x, default(Exponential));

    public static void Log(Span<double> x) => Map(x, x, x, default(Logarithm));

    /// <summary>Sets x to about y (y / z)^momentum: exactly so at 0 and 1, and more cautiously between.</summary>
    public static void Extrapolate(Span<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, double momentum) =>
        Map(x, y, z, new Extrapolation(momentum));

    [MethodImpl(Hot)]
    public static void AddWidened(Span<double> x, ReadOnlySpan<float> y)
    {
        var xs = MemoryMarshal.Cast<double, Vector<double>>(x);
        var ys = MemoryMarshal.Cast<float, Vector<float>>(y);
        for (var i = 0; i < ys.Length; i++)
        {
            xs[2 * i] += Vector.WidenLower(ys[i]);
            xs[(2 * i) + 1] += Vector.WidenUpper(ys[i]);
        }

        for (var i = ys.Length * Vector<float>.Count; i < y.Length; i++)
        {
            x[i] += y[i];
        }
    }

    /// <summary>Sums the rows of a table whose rows are as long as <paramref name="sums"/>.</summary>
    [MethodImpl(Hot)]
    public static void SumRows(ReadOnlySpan<double> table, Span<double> sums)
    {
        sums.Clear();
        for (var start = 0; start < table.Length; start += sums.Length)
        {
            Add(sums, table.Slice(start, sums.Length));
        }
    }

    [MethodImpl(Hot)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        var sums = Vector<double>.Zero;
        foreach (var vector in MemoryMarshal.Cast<double, Vector<double>>(x))
        {
            sums += vector;
        }

        var sum = Vector.Sum(sums);
        foreach (var value in x[^(x.Length % Vector<double>.Count)..])
        {
            sum += value;
        }

        return sum;
    }

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var sums = Vector<double>.Zero;
        var i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += Vector.Create(x[i..]) * Vector.Create(y[i..]);
        }

        var sum = Vector.Sum(sums);
        for (; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    [MethodImpl(Hot)]
    public static double Largest(ReadOnlySpan<double> x)
    {
        var largest = double.NegativeInfinity;
        foreach (var value in x)
        {
            largest = double.MaxNative(largest, value);
        }

        return largest;
    }

    [MethodImpl(Hot)]
    private static void Map<TOperation>(
        Span<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, TOperation operation)
        where TOperation : struct, IOperation
    {
        var width = Vector<double>.Count;
        if (x.Length < width)
        {
            for (var i = 0; i < x.Length; i++)
            {
                x[i] = operation.Apply(new(x[i]), new(y[i]), new(z[i]))[0];
            }

            return;
        }

        // The last vector may overlap the one before, so it is computed before anything is overwritten.
        var tail = (x.Length - width)..x.Length;
        var last = operation.Apply(new(x[tail]), new(y[tail]), new(z[tail]));
        var xs = MemoryMarshal.Cast<double, Vector<double>>(x[..^1]);
        var ys = MemoryMarshal.Cast<double, Vector<double>>(y)[..xs.Length];
        var zs = MemoryMarshal.Cast<double, Vector<double>>(z)[..xs.Length];
        for (var i = 0; i < xs.Length; i++)
        {
            xs[i] = operation.Apply(xs[i], ys[i], zs[i]);
        }

        last.CopyTo(x[tail]);
    }

    private readonly struct ScaledSum(double scale) : IOperation
    {
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) => x + (y * scale);
    }

    private readonly struct Line(double slope, double offset) : IOperation
    {
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) =>
            (x * slope) + Vector.Create(offset);
    }

    private readonly struct ProductSum : IOperation
    {
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) => x + (y * z);
    }

    private readonly struct Product : IOperation
    {
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) => x * y;
    }

    private readonly struct Quotient : IOperation
    {
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) => y / z;
    }

    private readonly struct Larger : IOperation
    {
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) => Vector.MaxNative(x, y);
    }

    private readonly struct Floor(double floor) : IOperation
    {
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) =>
            Vector.MaxNative(x, Vector.Create(floor));
    }

    private readonly struct Exponential : IOperation
    {
        // Beyond 708 the library leaves its vector path, and such a result is as good as zero.
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) =>
            Vector.Exp(Vector.MaxNative(x, Vector.Create(-600.0)));
    }

    private readonly struct Logarithm : IOperation
    {
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) => Vector.Log(x);
    }

    private readonly struct Extrapolation(double momentum) : IOperation
    {
        [MethodImpl(Inline)]
        public Vector<double> Apply(Vector<double> x, Vector<double> y, Vector<double> z) =>
            y * ((y * (1 + momentum)) + (z * (1 - momentum))) / ((y * (1 - momentum)) + (z * (1 + momentum)));
    }
}
