using Bptf.Reading.Text;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Tensors;

/// <summary>Reads a tensor from NumPy's .npz: as indices from 0 with their counts, or as one dense array.</summary>
internal static class NumpyTensor
{
    public static bool IsIn(ExportSource source) => source.Members.Count > 0 && NumpyArray.IsIn(source.Members[0]);

    public static FrosttFile Read(string name, ExportSource source)
    {
        NumpyArray? Find(params string[] keys) =>
            source.Members.Find(member => keys.Contains(Path.GetFileNameWithoutExtension(member.Name))) is { } found
                ? new(found)
                : null;

        var coords = Find("coords");
        var indices = Find("subs", "indices") ?? coords;
        var counts = Find("vals", "values", "data", "counts");
        if (indices is not null && counts is not null)
        {
            return Sparse(indices, counts, Find("shape", "size", "dims"), prefersRowPerMode: indices == coords);
        }

        var dense = source.Members is [var only] ? new NumpyArray(only) : Find("data", "Y");
        return dense is { Shape.Length: >= 2 }
            ? Dense(dense)
            : throw new InputException(
                name,
                null,
                "it must hold the arrays subs and vals, or coords and data, or one array of two or more modes");
    }

    private static FrosttFile Sparse(NumpyArray indices, NumpyArray values, NumpyArray? shape, bool prefersRowPerMode)
    {
        var cells = (int)Math.Min(values.Length, FileLimits.TensorCells + 1);
        if (indices.Shape is not [var rows, var columns] || (rows != cells && columns != cells) || cells == 0)
        {
            throw indices.Refusal(
                $"it must have indices for each of {values.Length:N0} counts, at most {FileLimits.TensorCells:N0}");
        }

        var hasRowPerMode = columns == cells && (rows != cells || prefersRowPerMode);
        var order = hasRowPerMode ? rows : columns;
        if (order is < 2 or >= NumberLines.MostFields)
        {
            throw indices.Refusal($"a tensor must have 2 to {NumberLines.MostFields - 1} modes, not {order}");
        }

        // The counts come first, so that a header that overstates its array takes no memory.
        long[] counts = [.. values.WholeNumbers(CameoEvent.MaxCount)];
        var isCellAfterCell = hasRowPerMode == indices.IsColumnMajor;
        var coordinates = new int[cells * order];
        var dimensions = new int[order];
        foreach (var (at, index) in indices.WholeNumbers(int.MaxValue - 1).Index())
        {
            var (cell, mode) = isCellAfterCell ? (at / order, at % order) : (at % cells, at / cells);
            coordinates[(cell * order) + mode] = (int)index;
            dimensions[mode] = Math.Max(dimensions[mode], (int)index + 1);
        }

        int[] stated = shape is null
            ? dimensions
            : [.. shape.WholeNumbers(int.MaxValue).Take(order + 1).Select(size => (int)size)];
        return stated.Length == order && stated.Zip(dimensions).All(mode => mode.First >= mode.Second)
            ? new(stated, coordinates, counts)
            : throw shape!.Refusal($"the indices, which count from 0, need sizes of {string.Join(" x ", dimensions)}");
    }

    private static FrosttFile Dense(NumpyArray array)
    {
        var order = array.Shape.Length;
        int[] fastestFirst = [.. Enumerable.Range(0, order).Select(at => array.IsColumnMajor ? at : order - 1 - at)];
        var cell = new int[order];
        var coordinates = new List<int>();
        var counts = new List<long>();
        foreach (var count in array.WholeNumbers(CameoEvent.MaxCount))
        {
            if (count > 0)
            {
                coordinates.AddRange(cell);
                counts.Add(counts.Count < FileLimits.TensorCells
                    ? count
                    : throw array.Refusal($"it has more than the limit of {FileLimits.TensorCells:N0} cells"));
            }

            foreach (var mode in fastestFirst)
            {
                cell[mode] = (cell[mode] + 1) % array.Shape[mode];
                if (cell[mode] > 0)
                {
                    break;
                }
            }
        }

        return new(array.Shape, [.. coordinates], [.. counts]);
    }
}
