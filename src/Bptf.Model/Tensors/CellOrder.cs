using System.Numerics;
using System.Runtime.CompilerServices;
using Bptf.Model.Numerics;

namespace Bptf.Model;

/// <summary>Puts cells in the order that the kernel is fastest on, in linear time.</summary>
internal static class CellOrder
{
    /// <summary>
    /// The kernel pays once for each cell and several times that for each fiber. Fibers are counted roughly, by how
    /// many bits their hashes set, which is enough to rank the modes.
    /// </summary>
    [MethodImpl(Doubles.Hot)]
    public static int ModeWithFewestFibers(TensorShape shape, ReadOnlySpan<int> coordinates, ReadOnlySpan<int> cells)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        const int HashBits = 22;

        // A cell's hash is a sum with a term for each mode, so its fiber's hash is that sum less one term.
        var multipliers = new ulong[shape.Order];
        var seen = new ulong[shape.Order][];
        for (var mode = 0; mode < shape.Order; mode++)
        {
            multipliers[mode] = GoldenRatio * (mode == 0 ? 1 : multipliers[mode - 1]);
            seen[mode] = new ulong[1 << (HashBits - 6)];
        }

        foreach (var cell in cells)
        {
            var indices = coordinates.Slice(cell * multipliers.Length, multipliers.Length);
            var hash = 0UL;
            for (var mode = 0; mode < indices.Length; mode++)
            {
                hash += (uint)indices[mode] * multipliers[mode];
            }

            for (var mode = 0; mode < indices.Length; mode++)
            {
                var bit = (int)((hash - ((uint)indices[mode] * multipliers[mode])) >> (64 - HashBits));
                seen[mode][bit >> 6] |= 1UL << bit;
            }
        }

        return Enumerable.Range(0, shape.Order).Reverse().MinBy(mode => CountBits(seen[mode]));
    }

    /// <summary>A radix sort, in which the fiber mode is the least significant digit. Overwrites its input.</summary>
    public static Span<int> SortIntoFibers(
        TensorShape shape, ReadOnlySpan<int> coordinates, Span<int> cells, int fiberMode)
    {
        var starts = FirstPlaces(shape, coordinates, cells);
        Span<int> sorted = new int[cells.Length];
        var digits = Enumerable.Range(0, shape.Order).Where(mode => mode != fiberMode).Append(fiberMode).Reverse();
        foreach (var mode in digits)
        {
            SortByMode(coordinates, mode, starts, cells, sorted);
            var spare = cells;
            cells = sorted;
            sorted = spare;
        }

        return cells;
    }

    [MethodImpl(Doubles.Hot)]
    private static int CountBits(ulong[] words)
    {
        var bits = 0;
        foreach (var word in words)
        {
            bits += BitOperations.PopCount(word);
        }

        return bits;
    }

    /// <summary>For each mode and index: where its cells begin, once all are sorted by that mode.</summary>
    [MethodImpl(Doubles.Hot)]
    private static int[][] FirstPlaces(TensorShape shape, ReadOnlySpan<int> coordinates, ReadOnlySpan<int> cells)
    {
        int[][] starts = [.. Enumerable.Range(0, shape.Order).Select(mode => new int[shape[mode] + 1])];
        foreach (var cell in cells)
        {
            for (var mode = 0; mode < starts.Length; mode++)
            {
                starts[mode][coordinates[(cell * starts.Length) + mode] + 1]++;
            }
        }

        foreach (var ofMode in starts)
        {
            for (var index = 1; index < ofMode.Length; index++)
            {
                ofMode[index] += ofMode[index - 1];
            }
        }

        return starts;
    }

    [MethodImpl(Doubles.Hot)]
    private static void SortByMode(
        ReadOnlySpan<int> coordinates, int mode, int[][] starts, ReadOnlySpan<int> cells, Span<int> sorted)
    {
        var next = starts[mode];
        foreach (var cell in cells)
        {
            sorted[next[coordinates[(cell * starts.Length) + mode]]++] = cell;
        }
    }
}
