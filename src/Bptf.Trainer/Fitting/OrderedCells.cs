using System.Runtime.CompilerServices;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Fitting;

/// <summary>
/// A window's cells in the order that its tensor sorts them into: mode by mode, with the mode of its fibers last. One
/// window differs from the next in a step or two, so merging those in is far cheaper than sorting all again.
/// </summary>
internal sealed class OrderedCells
{
    /// <summary>
    /// The bits of a sender, a receiver, an action and a day, which together make a cell's place in the order.
    /// </summary>
    private static readonly int[] Bits = [16, 16, 8, 24];

    private readonly int[] _shifts = new int[Bits.Length];
    private HashSet<StepData> _steps = [];
    private Cell[] _cells = [];
    private Cell[] _spare = [];

    public OrderedCells(int fiberMode)
    {
        FiberMode = fiberMode;
        var shift = Bits[fiberMode];
        foreach (var mode in Enumerable.Range(0, Bits.Length).Where(mode => mode != fiberMode).Reverse())
        {
            _shifts[mode] = shift;
            shift += Bits[mode];
        }
    }

    public int FiberMode { get; }

    public int Count { get; private set; }

    public CountCell this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var (order, count) = _cells[index];
            var sender = new Actor((ushort)(order >> _shifts[EventTensor.Sender]));
            var receiver = new Actor((ushort)(order >> _shifts[EventTensor.Receiver]));
            var action = (byte)(order >> _shifts[EventTensor.Action]);
            return new(new(DateOnly.FromDayNumber(DayOf(order)), sender, receiver, action), count);
        }
    }

    public void MoveTo(IReadOnlyList<StepData> steps)
    {
        var added = Sorted([.. steps.Where(step => !_steps.Contains(step))]);
        HashSet<int> gone = [.. _steps.Except(steps).Select(step => step.Step.DayNumber)];
        if (_spare.Length < Count + added.Length)
        {
            _spare = new Cell[(Count + added.Length) * 5 / 4];
        }

        Count = Merge(_cells.AsSpan(0, Count), gone, added, _spare);
        (_cells, _spare) = (_spare, _cells);
        _steps = [.. steps];
    }

    private ulong OrderOf(CellKey key) =>
        ((ulong)key.Sender.Packed << _shifts[EventTensor.Sender])
        | ((ulong)key.Receiver.Packed << _shifts[EventTensor.Receiver])
        | ((ulong)key.Action << _shifts[EventTensor.Action])
        | ((ulong)key.Date.DayNumber << _shifts[EventTensor.Time]);

    private int DayOf(ulong order) => (int)((order >> _shifts[EventTensor.Time]) & 0xFFFFFF);

    private Cell[] Sorted(List<StepData> steps)
    {
        Cell[] cells = [.. steps.SelectMany(
            step => step.Cells, (_, cell) => new Cell(OrderOf(cell.Key), cell.Count))];
        Array.Sort(Array.ConvertAll(cells, cell => cell.Order), cells);
        return cells;
    }

    /// <param name="gone">The days of the steps to leave out of the old cells.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Merge(ReadOnlySpan<Cell> old, HashSet<int> gone, ReadOnlySpan<Cell> added, Span<Cell> merged)
    {
        var length = 0;
        var next = 0;
        foreach (var cell in old)
        {
            while (next < added.Length && added[next].Order < cell.Order)
            {
                merged[length++] = added[next++];
            }

            if (gone.Count == 0 || !gone.Contains(DayOf(cell.Order)))
            {
                merged[length++] = cell;
            }
        }

        added[next..].CopyTo(merged[length..]);
        return length + added.Length - next;
    }

    private readonly record struct Cell(ulong Order, long Count);
}
