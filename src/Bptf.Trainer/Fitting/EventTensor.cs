using System.Runtime.CompilerServices;
using Bptf.Model;
using Bptf.Model.Numerics;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Fitting;

/// <summary>Counts as a sender by receiver by action by time tensor, whose diagonal is missing.</summary>
internal sealed class EventTensor
{
    public const int Sender = 0, Receiver = 1, Action = 2, Time = 3;

    private readonly int[] _rows = new int[Actor.Capacity];

    public EventTensor(IReadOnlyList<StepData> steps)
    {
        Steps = steps;
        foreach (var step in steps)
        {
            foreach (var (key, _) in step.Cells)
            {
                _rows[key.Sender.Packed] = _rows[key.Receiver.Packed] = 1;
            }
        }

        Actors = [.. Enumerable.Range(0, _rows.Length).Where(a => _rows[a] == 1).Select(a => new Actor((ushort)a))];
        foreach (var (row, actor) in Actors.Index())
        {
            _rows[actor.Packed] = row;
        }
    }

    /// <summary>Those that send or receive anything, by code.</summary>
    public IReadOnlyList<Actor> Actors { get; }

    public IReadOnlyList<StepData> Steps { get; }

    public int RowOf(Actor actor) => _rows[actor.Packed];

    /// <summary>Writes each component's share of a cell's events.</summary>
    public void Share(Factorization factors, CellKey cell, int step, Span<double> shares)
    {
        var sender = factors.Modes[Sender].Row(RowOf(cell.Sender));
        var receiver = factors.Modes[Receiver].Row(RowOf(cell.Receiver));
        var action = factors.Modes[Action].Row(cell.Action - 1);
        var time = factors.Modes[Time].Row(step);
        sender.CopyTo(shares);
        Doubles.Multiply(shares, receiver);
        Doubles.Multiply(shares, action);
        Doubles.Multiply(shares, time);
        Doubles.Multiply(shares, 1 / (Doubles.Sum(shares) + 1e-300));
    }

    /// <summary>The tensor of some or all of the steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CountTensor Build(IReadOnlyList<StepData> steps)
    {
        var counts = new long[steps.Sum(step => step.Cells.Length)];
        var coordinates = new int[4 * counts.Length];
        var cell = 0;
        foreach (var (time, step) in steps.Index())
        {
            foreach (var (key, count) in step.Cells)
            {
                var indices = coordinates.AsSpan(4 * cell, 4);
                indices[Sender] = RowOf(key.Sender);
                indices[Receiver] = RowOf(key.Receiver);
                indices[Action] = key.Action - 1;
                indices[Time] = time;
                counts[cell++] = count;
            }
        }

        int[] dimensions = [Actors.Count, Actors.Count, Actions.Count, steps.Count];
        return new(dimensions, coordinates, counts, ObservedCells.OffDiagonal);
    }
}
