using System.Runtime.InteropServices;

namespace Bptf.Model;

/// <summary>A set of cells: either they alone are observed, or they alone are missing.</summary>
internal sealed class CellList
{
    private readonly HashSet<int[]> _set = new(new ByIndices());

    public CellList(IEnumerable<int[]> cells, bool isObserved)
    {
        Cells = [.. cells.Select(cell => cell.ToArray()).Where(_set.Add)];
        IsObserved = isObserved;
    }

    public int[][] Cells { get; }

    public bool IsObserved { get; }

    public bool Contains(ReadOnlySpan<int> cell) => _set.GetAlternateLookup<ReadOnlySpan<int>>().Contains(cell);

    private sealed class ByIndices : IEqualityComparer<int[]>, IAlternateEqualityComparer<ReadOnlySpan<int>, int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<int> alternate, int[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(int[] cell) => GetHashCode(cell.AsSpan());

        public int GetHashCode(ReadOnlySpan<int> alternate)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(alternate));
            return hash.ToHashCode();
        }

        public int[] Create(ReadOnlySpan<int> alternate) => alternate.ToArray();
    }
}
