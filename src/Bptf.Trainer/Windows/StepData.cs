using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;

namespace Bptf.Trainer.Windows;

/// <summary>The counts of one time step, sorted by key.</summary>
internal sealed class StepData(DateOnly step, CountCell[] cells)
{
    public DateOnly Step => step;

    public CountCell[] Cells => cells;

    public long Total { get; } = cells.Sum(cell => cell.Count);

    /// <summary>The cells of some actions between two actors, in both directions.</summary>
    public IEnumerable<CountCell> Between(Pair pair, ActionSet actions) =>
        From(pair.First, pair.Second).Concat(From(pair.Second, pair.First))
            .Where(cell => actions.Contains(cell.Key.Action));

    private ArraySegment<CountCell> From(Actor sender, Actor receiver) =>
        CountCell.Between(cells, new(step, sender, receiver, 0), new(step, sender, receiver, Actions.Count + 1));
}
