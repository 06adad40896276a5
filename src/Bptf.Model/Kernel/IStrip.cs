using System.Runtime.CompilerServices;
using static Bptf.Model.Numerics.Doubles;

namespace Bptf.Model.Kernel;

/// <summary>
/// Adjacent columns of a row, held in registers: one vector, or several joined. The JIT compiles the kernel once for
/// each strip type, which unrolls its loops over components.
/// </summary>
internal unsafe interface IStrip<TSelf, TVector>
    where TSelf : struct, IStrip<TSelf, TVector>
{
    static abstract int Count { get; }

    static abstract TSelf Load(float* source);

    static abstract TSelf Repeat(TVector vector);

    void Store(float* destination);

    TSelf Times(TSelf other);

    /// <summary>This plus the product of two strips.</summary>
    TSelf PlusProduct(TSelf left, TSelf right);

    /// <summary>Adds the products with another strip into one vector, whose lanes then sum to a dot product.</summary>
    TVector Dot(TSelf other, TVector sum);
}

/// <summary>One hardware vector of floats.</summary>
internal interface IVector<TSelf> : IStrip<TSelf, TSelf>
    where TSelf : struct, IVector<TSelf>
{
    static abstract TSelf Create(float value);

    /// <summary>Adds neighbouring lanes: the sums of the left vector, then those of the right.</summary>
    static abstract TSelf AddPairs(TSelf left, TSelf right);

    TSelf Over(TSelf divisor);

    TSelf Log();

    float Sum();

    bool AnyBelow(TSelf limit);
}

/// <summary>Two strips side by side.</summary>
internal readonly unsafe struct Joined<TLow, THigh, TVector>(TLow low, THigh high)
    : IStrip<Joined<TLow, THigh, TVector>, TVector>
    where TLow : struct, IStrip<TLow, TVector>
    where THigh : struct, IStrip<THigh, TVector>
{
    private readonly TLow _low = low;
    private readonly THigh _high = high;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => TLow.Count + THigh.Count;
    }

    [MethodImpl(Inline)]
    public static Joined<TLow, THigh, TVector> Load(float* source) =>
        new(TLow.Load(source), THigh.Load(source + TLow.Count));

    [MethodImpl(Inline)]
    public static Joined<TLow, THigh, TVector> Repeat(TVector vector) => new(TLow.Repeat(vector), THigh.Repeat(vector));

    [MethodImpl(Inline)]
    public void Store(float* destination)
    {
        _low.Store(destination);
        _high.Store(destination + TLow.Count);
    }

    [MethodImpl(Inline)]
    public Joined<TLow, THigh, TVector> Times(Joined<TLow, THigh, TVector> other) =>
        new(_low.Times(other._low), _high.Times(other._high));

    [MethodImpl(Inline)]
    public Joined<TLow, THigh, TVector> PlusProduct(
        Joined<TLow, THigh, TVector> left, Joined<TLow, THigh, TVector> right) =>
        new(_low.PlusProduct(left._low, right._low), _high.PlusProduct(left._high, right._high));

    [MethodImpl(Inline)]
    public TVector Dot(Joined<TLow, THigh, TVector> other, TVector sum) =>
        _high.Dot(other._high, _low.Dot(other._low, sum));
}
