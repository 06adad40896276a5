using Bptf.Reading.Text;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Tensors;

/// <summary>
/// Reads a tensor's cells from text. Programs differ in what they write above them (the order, the sizes, the number of
/// cells), and in whether indices count from 0 or 1.
/// </summary>
internal sealed class TensorText
{
    /// <summary>
    /// The order, the sizes and the number of cells, and then a cell that shows the width of the rest.
    /// </summary>
    private const int OpeningLines = 4;

    private readonly string _name;
    private readonly List<int> _indices = [];
    private readonly List<long> _counts = [];
    private readonly List<string> _notices = [];
    private int _order;
    private long[]? _statedSizes;
    private long? _statedCells;
    private long _lineOfAZero;

    private TensorText(string name) => _name = name;

    /// <summary>Whether a text starts with lines of nothing but whole numbers.</summary>
    public static bool IsIn(TextSource text) =>
        text.ConvertedFrom is null && Opening(text).Exists(line => line.Length > 2);

    public static FrosttFile Read(TextSource text)
    {
        var tensor = new TensorText(text.Name);
        var linesAbove = tensor.ReadPreamble(Opening(text));
        using var lines = new NumberLines(text);
        while (lines.Next())
        {
            if (--linesAbove < 0)
            {
                tensor.ReadCell(lines);
            }
        }

        return tensor._counts.Count > 0 ? tensor.Finish() : throw tensor.Refusal("it is empty: it has no cells");
    }

    private static List<long[]> Opening(TextSource text)
    {
        using var lines = new NumberLines(text);
        var opening = new List<long[]>();
        while (opening.Count < OpeningLines && lines.Next() && lines.IsAllNumbers)
        {
            opening.Add([.. Enumerable.Range(0, lines.Count).Select(at => lines.TryParse(at, out var n) ? n : 0)]);
        }

        return opening;
    }

    /// <returns>How many lines come before the cells.</returns>
    private int ReadPreamble(List<long[]> opening)
    {
        var above = 0;

        // No cell has fewer than three fields, so such a line is the order, perhaps with the number of cells.
        if (opening.Count > 1 && opening[0].Length <= 2 && opening[0][0] == opening[1].Length && opening[0][0] >= 2
            && (opening.Count == 2 || opening[2].Length != opening[1].Length))
        {
            _statedCells = opening[0].Length == 2 ? opening[0][1] : null;
            _statedSizes = opening[1];
            above = 2;
        }
        else if (opening.Count > 1 && opening[0].Length >= 2 && opening[1].Length == opening[0].Length + 1)
        {
            _statedSizes = opening[0];
            above = 1;
        }

        if (above == 2 && opening.Count > above && opening[above] is [var cells])
        {
            _statedCells = cells;
            above++;
        }

        _order = _statedSizes?.Length ?? 0;
        return above;
    }

    private void ReadCell(NumberLines line)
    {
        if (_order == 0)
        {
            _order = line.Count is >= 3 and <= NumberLines.MostFields
                ? line.Count - 1
                : throw line.Refusal(
                    $"{line.ShowLine()} is not 2 to {NumberLines.MostFields - 1} indices and a count, " +
                    "with spaces between them");
        }

        if (line.Count != _order + 1)
        {
            throw line.Refusal($"the line has {line.Count} fields, where a cell has {_order + 1}");
        }

        for (var mode = 0; mode < _order; mode++)
        {
            if (!line.TryParse(mode, out var index) || index >= int.MaxValue)
            {
                throw line.Refusal($"{line.Show(mode)} is not an index: they are whole and count from 1");
            }

            _lineOfAZero = index == 0 && _lineOfAZero == 0 ? line.Line : _lineOfAZero;
            _indices.Add((int)index);
        }

        if (!line.TryParse(_order, out var count) || count > CameoEvent.MaxCount)
        {
            throw line.Refusal(
                $"the count {line.Show(_order)} is not a whole number from 0 to {CameoEvent.MaxCount:N0}");
        }

        _counts.Add(count);
        if (_counts.Count > FileLimits.TensorCells)
        {
            throw line.Refusal($"it has more than the limit of {FileLimits.TensorCells:N0} cells");
        }
    }

    private FrosttFile Finish()
    {
        var firstIndex = FindFirstIndex();
        if (_statedSizes is null && FirstLineGivesTheSizes(firstIndex))
        {
            _statedSizes = [.. _indices.Take(_order).Select(size => (long)size)];
            _indices.RemoveRange(0, _order);
            _counts.RemoveAt(0);
            _notices.Add($"{_name}: its first line was taken for the sizes and the number of cells, not for a cell");
        }

        if (_statedCells is { } stated && stated != _counts.Count)
        {
            throw Refusal($"it says that it has {stated:N0} cells, but has {_counts.Count:N0}; it may be cut short");
        }

        var coordinates = new int[_indices.Count];
        var dimensions = new int[_order];
        for (var at = 0; at < coordinates.Length; at++)
        {
            coordinates[at] = _indices[at] - firstIndex;
            dimensions[at % _order] = Math.Max(dimensions[at % _order], coordinates[at] + 1);
        }

        return new(StatedOr(dimensions), coordinates, [.. _counts]) { Notices = _notices };
    }

    // A zero in only one mode is more likely a mistake than a way of counting.
    private int FindFirstIndex()
    {
        if (_lineOfAZero == 0)
        {
            return 1;
        }

        if (Enumerable.Range(0, _order).Count(mode => IndicesOf(mode).Contains(0)) < 2)
        {
            throw new InputException(
                _name, _lineOfAZero, "'0' is not an index: those of the other modes count from 1");
        }

        _notices.Add($"{_name}: its indices count from 0; in the results they count from 1");
        return 0;
    }

    // Such a line looks like a cell, but its count is that of the other lines, and its indices bound theirs.
    private bool FirstLineGivesTheSizes(int firstIndex) => _counts.Count > 1 && _counts[0] == _counts.Count - 1
        && Enumerable.Range(0, _order).All(mode => IndicesOf(mode).Skip(1).Max() - firstIndex < _indices[mode]);

    private IEnumerable<int> IndicesOf(int mode) =>
        Enumerable.Range(0, _counts.Count).Select(cell => _indices[(cell * _order) + mode]);

    private int[] StatedOr(int[] found)
    {
        if (_statedSizes is null)
        {
            return found;
        }

        if (found.Zip(_statedSizes).Any(mode => mode.First > mode.Second || mode.Second > int.MaxValue))
        {
            throw Refusal($"its cells need sizes of {string.Join(" x ", found)}, " +
                $"but the line above them says {string.Join(" x ", _statedSizes)}");
        }

        return Array.ConvertAll(_statedSizes, size => (int)size);
    }

    private InputException Refusal(string reason) => new(_name, null, reason);
}
