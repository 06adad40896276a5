using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static Bptf.Model.Numerics.Doubles;

namespace Bptf.Model.Kernel;

// The runtime's own interface over its vector types is internal, so each width needs a thin adapter.

internal readonly unsafe struct Floats512(Vector512<float> v) : IVector<Floats512>
{
    private readonly Vector512<float> _v = v;

    public static int Count => Vector512<float>.Count;

    public static Floats512 Create(float value) => new(Vector512.Create(value));

    public static Floats512 Load(float* row) => new(Vector512.Load(row));

    public static Floats512 Repeat(Floats512 vector) => vector;

    [MethodImpl(Inline)]
    public static Floats512 AddPairs(Floats512 left, Floats512 right)
    {
        var even = Vector512.Create(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
        var odd = Vector512.Create(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
        return new(Avx512F.IsSupported
            ? Avx512F.PermuteVar16x32x2(left._v, even, right._v) + Avx512F.PermuteVar16x32x2(left._v, odd, right._v)
            : Vector512.Create(
                Floats256.AddPairs(left._v.GetLower(), left._v.GetUpper()),
                Floats256.AddPairs(right._v.GetLower(), right._v.GetUpper())));
    }

    public void Store(float* row) => _v.Store(row);

    [MethodImpl(Inline)]
    public Floats512 Times(float* row) => new(_v * Vector512.Load(row));

    [MethodImpl(Inline)]
    public Floats512 PlusProduct(Floats512 factor, float* row) =>
        new(Vector512.MultiplyAddEstimate(factor._v, Vector512.Load(row), _v));

    [MethodImpl(Inline)]
    public void AddProductTo(float* row, Floats512 factors) =>
        Vector512.MultiplyAddEstimate(_v, factors._v, Vector512.Load(row)).Store(row);

    [MethodImpl(Inline)]
    public Floats512 Dot(float* row, Floats512 sum) => sum.PlusProduct(this, row);

    [MethodImpl(Inline)]
    public bool AnyBelow(Floats512 limit) => Vector512.LessThanAny(_v, limit._v);
}

internal readonly unsafe struct Floats256(Vector256<float> v) : IVector<Floats256>
{
    private readonly Vector256<float> _v = v;

    public static int Count => Vector256<float>.Count;

    public static Floats256 Create(float value) => new(Vector256.Create(value));

    public static Floats256 Load(float* row) => new(Vector256.Load(row));

    public static Floats256 Repeat(Floats256 vector) => vector;

    [MethodImpl(Inline)]
    public static Floats256 AddPairs(Floats256 left, Floats256 right) => new(AddPairs(left._v, right._v));

    [MethodImpl(Inline)]
    public static Vector256<float> AddPairs(Vector256<float> left, Vector256<float> right) => Avx2.IsSupported
        ? Avx2.Permute4x64(Avx.HorizontalAdd(left, right).AsDouble(), 0b11_01_10_00).AsSingle()
        : Vector256.Create(
            Floats128.AddPairs(left.GetLower(), left.GetUpper()),
            Floats128.AddPairs(right.GetLower(), right.GetUpper()));

    public void Store(float* row) => _v.Store(row);

    [MethodImpl(Inline)]
    public Floats256 Times(float* row) => new(_v * Vector256.Load(row));

    [MethodImpl(Inline)]
    public Floats256 PlusProduct(Floats256 factor, float* row) =>
        new(Vector256.MultiplyAddEstimate(factor._v, Vector256.Load(row), _v));

    [MethodImpl(Inline)]
    public void AddProductTo(float* row, Floats256 factors) =>
        Vector256.MultiplyAddEstimate(_v, factors._v, Vector256.Load(row)).Store(row);

    [MethodImpl(Inline)]
    public Floats256 Dot(float* row, Floats256 sum) => sum.PlusProduct(this, row);

    [MethodImpl(Inline)]
    public bool AnyBelow(Floats256 limit) => Vector256.LessThanAny(_v, limit._v);
}

internal readonly unsafe struct Floats128(Vector128<float> v) : IVector<Floats128>
{
    private readonly Vector128<float> _v = v;

    public static int Count => Vector128<float>.Count;

    public static Floats128 Create(float value) => new(Vector128.Create(value));

    public static Floats128 Load(float* row) => new(Vector128.Load(row));

    public static Floats128 Repeat(Floats128 vector) => vector;

    [MethodImpl(Inline)]
    public static Floats128 AddPairs(Floats128 left, Floats128 right) => new(AddPairs(left._v, right._v));

    [MethodImpl(Inline)]
    public static Vector128<float> AddPairs(Vector128<float> left, Vector128<float> right) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.AddPairwise(left, right)
        : Sse3.IsSupported ? Sse3.HorizontalAdd(left, right)
        : Vector128.Create(left[0] + left[1], left[2] + left[3], right[0] + right[1], right[2] + right[3]);

    public void Store(float* row) => _v.Store(row);

    [MethodImpl(Inline)]
    public Floats128 Times(float* row) => new(_v * Vector128.Load(row));

    [MethodImpl(Inline)]
    public Floats128 PlusProduct(Floats128 factor, float* row) =>
        new(Vector128.MultiplyAddEstimate(factor._v, Vector128.Load(row), _v));

    [MethodImpl(Inline)]
    public void AddProductTo(float* row, Floats128 factors) =>
        Vector128.MultiplyAddEstimate(_v, factors._v, Vector128.Load(row)).Store(row);

    [MethodImpl(Inline)]
    public Floats128 Dot(float* row, Floats128 sum) => sum.PlusProduct(this, row);

    [MethodImpl(Inline)]
    public bool AnyBelow(Floats128 limit) => Vector128.LessThanAny(_v, limit._v);
}
