using System.Runtime.CompilerServices;

namespace Bptf.Model.Kernel;

/// <summary>Floats that start on a cache line and never move. The pointer lives as long as this object.</summary>
internal sealed unsafe class AlignedFloats
{
    private const int CacheLine = 64;

    /// <summary>Processors read ahead, and would take lines from the thread that writes the next array.</summary>
    private const int Gap = 4096;

    private readonly float[] _array;
    private readonly int _start;
    private readonly int _length;

    public AlignedFloats(int length)
    {
        _array = GC.AllocateArray<float>(length + ((CacheLine + Gap) / sizeof(float)), pinned: true);
        _start = (int)(-(nint)Unsafe.AsPointer(ref _array[0]) & (CacheLine - 1)) / sizeof(float);
        _length = length;
        Pointer = (float*)Unsafe.AsPointer(ref _array[_start]);
    }

    public float* Pointer { get; }

    public Span<float> Span => _array.AsSpan(_start, _length);
}
