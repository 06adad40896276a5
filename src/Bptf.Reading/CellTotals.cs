using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;

namespace Bptf.Reading;

/// <summary>Adds up rows by cell in sixteen bytes a cell. Zeros are kept, since they clear an earlier total.</summary>
internal sealed class CellTotals(string fileName)
{
    private ulong[] _keys = [];
    private long[] _counts = [];
    private bool _summed = true;

    /// <summary>The number of cells, after <see cref="Sum"/>.</summary>
    public int Count { get; private set; }

    public CountCell this[int index] => new(new(_keys[index]), _counts[index]);

    public void Add(CellKey key, long count)
    {
        if (Count == _keys.Length)
        {
            MakeRoom();
        }

        _summed &= Count == 0 || _keys[Count - 1] < key.Packed;
        (_keys[Count], _counts[Count]) = (key.Packed, count);
        Count++;
    }

    /// <summary>Sorts the cells, and joins those that share a key.</summary>
    public void Sum()
    {
        if (!_summed)
        {
            Array.Sort(_keys, _counts, 0, Count);
            var last = 0;
            for (var i = 1; i < Count; i++)
            {
                if (_keys[i] != _keys[last])
                {
                    last++;
                    (_keys[last], _counts[last]) = (_keys[i], _counts[i]);
                }
                else if ((_counts[last] += _counts[i]) > CameoEvent.MaxCount)
                {
                    var key = this[last].Key;
                    throw Refusal($"its rows for {key.Sender} and {key.Receiver} on {key.Date.Iso()} add up to more " +
                        $"than the limit of {CameoEvent.MaxCount:N0}");
                }
            }

            (Count, _summed) = (last + 1, true);
        }

        if (Count > FileLimits.Cells)
        {
            throw Refusal($"it has more than the limit of {FileLimits.Cells:N0} cells; split it by date");
        }
    }

    /// <summary>Whether it has a cell, after <see cref="Sum"/>.</summary>
    public bool Contains(CellKey key) => Array.BinarySearch(_keys, 0, Count, key.Packed) >= 0;

    public CountCell[] NonZero()
    {
        Sum();
        var cells = new CountCell[Count - _counts.AsSpan(0, Count).Count(0)];
        for (int i = 0, length = 0; i < Count; i++)
        {
            if (_counts[i] != 0)
            {
                cells[length++] = this[i];
            }
        }

        return cells;
    }

    private void MakeRoom()
    {
        Sum();
        if (Count >= _keys.Length / 2)
        {
            var capacity = Math.Clamp(_keys.Length * 2, 4096, FileLimits.Cells / 4 * 5);
            Array.Resize(ref _keys, capacity);
            Array.Resize(ref _counts, capacity);
        }
    }

    private InputException Refusal(string reason) => new(fileName, null, reason);
}
