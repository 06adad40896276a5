using System.Runtime.CompilerServices;
using static Bptf.Model.Numerics.Doubles;

namespace Bptf.Model.Kernel;

/// <summary>
/// Adjacent columns of a row, held in registers: one vector, or several joined. The JIT compiles the kernel once for
/// each strip type, which unrolls its loops over components. The other operand stays in memory and is read a vector at
/// a time, so that it takes one register however wide the strip is.
/// </summary>
internal unsafe interface IStrip<TSelf, TVector>
    where TSelf : struct, IStrip<TSelf, TVector>
{
    static abstract int Count { get; }

    static abstract TSelf Load(float* row);

    static abstract TSelf Repeat(TVector vector);

    void Store(float* row);

    TSelf Times(float* row);

    /// <summary>This plus factor x row.</summary>
    TSelf PlusProduct(TVector factor, float* row);

    /// <summary>Adds this x factors to a row.</summary>
    void AddProductTo(float* row, TSelf factors);

    /// <summary>Adds the products with a row into one vector, whose lanes then sum to a dot product.</summary>
    TVector Dot(float* row, TVector sum);
}

/// <summary>One hardware vector of floats.</summary>
internal interface IVector<TSelf> : IStrip<TSelf, TSelf>
    where TSelf : struct, IVector<TSelf>
{
    static abstract TSelf Create(float value);

    /// <summary>Adds neighbouring lanes: the sums of the left vector, then those of the right.</summary>
    static abstract TSelf AddPairs(TSelf left, TSelf right);

    bool AnyBelow(TSelf limit);
}

/// <summary>A strip, and one more vector after it.</summary>
internal readonly unsafe struct Wider<TStrip, TVector>(TStrip strip, TVector last)
    : IStrip<Wider<TStrip, TVector>, TVector>
    where TStrip : struct, IStrip<TStrip, TVector>
    where TVector : struct, IVector<TVector>
{
    private readonly TStrip _strip = strip;
    private readonly TVector _last = last;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => TStrip.Count + TVector.Count;
    }

    [MethodImpl(Inline)]
    public static Wider<TStrip, TVector> Load(float* row) => new(TStrip.Load(row), TVector.Load(row + TStrip.Count));

    [MethodImpl(Inline)]
    public static Wider<TStrip, TVector> Repeat(TVector vector) => new(TStrip.Repeat(vector), vector);

    [MethodImpl(Inline)]
    public void Store(float* row)
    {
        _strip.Store(row);
        _last.Store(row + TStrip.Count);
    }

    [MethodImpl(Inline)]
    public Wider<TStrip, TVector> Times(float* row) => new(_strip.Times(row), _last.Times(row + TStrip.Count));

    [MethodImpl(Inline)]
    public Wider<TStrip, TVector> PlusProduct(TVector factor, float* row) =>
        new(_strip.PlusProduct(factor, row), _last.PlusProduct(factor, row + TStrip.Count));

    [MethodImpl(Inline)]
    public void AddProductTo(float* row, Wider<TStrip, TVector> factors)
    {
        _strip.AddProductTo(row, factors._strip);
        _last.AddProductTo(row + TStrip.Count, factors._last);
    }

    [MethodImpl(Inline)]
    public TVector Dot(float* row, TVector sum) => _last.Dot(row + TStrip.Count, _strip.Dot(row, sum));
}
