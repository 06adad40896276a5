namespace Bptf.Model;

/// <summary>
/// Says which cells of a tensor were observed. Start from <see cref="All"/> or <see cref="OffDiagonal"/>, and narrow
/// that with at most one block of actors and one list of cells. Actors are the indices of the first two modes.
/// </summary>
public sealed class ObservedCells
{
    private ObservedCells(bool hidesDiagonal, ActorBlock? block, CellList? list) =>
        (HidesDiagonal, Block, List) = (hidesDiagonal, block, list);

    /// <summary>Every cell is observed.</summary>
    public static ObservedCells All { get; } = new(false, null, null);

    /// <summary>Cells whose first two indices are equal, an actor's actions toward itself, are missing.</summary>
    public static ObservedCells OffDiagonal { get; } = new(true, null, null);

    internal bool HidesDiagonal { get; }

    internal ActorBlock? Block { get; }

    internal CellList? List { get; }

    /// <summary>Hides the cells whose sender and receiver are both among these actors.</summary>
    /// <param name="actors">Zero-based indices.</param>
    public ObservedCells ExceptBlock(IEnumerable<int> actors) => Narrow(new ActorBlock([.. actors], false));

    /// <summary>Hides all but the cells whose sender and receiver are both among these actors.</summary>
    /// <param name="actors">Zero-based indices.</param>
    public ObservedCells OnlyBlock(IEnumerable<int> actors) => Narrow(new ActorBlock([.. actors], true));

    /// <summary>Hides these cells. Each adds to the time of an iteration.</summary>
    /// <param name="cells">The zero-based indices of each cell.</param>
    public ObservedCells Except(IEnumerable<int[]> cells) => Narrow(new CellList(cells, false));

    /// <summary>Hides all but these cells, zeros included. Each adds to the time of an iteration.</summary>
    /// <param name="cells">The zero-based indices of each cell.</param>
    public ObservedCells Only(IEnumerable<int[]> cells) => Narrow(new CellList(cells, true));

    /// <summary>Whether a cell is observed.</summary>
    /// <param name="cell">One zero-based index for each mode.</param>
    public bool Contains(ReadOnlySpan<int> cell) =>
        ContainsPair(cell[0], cell[1]) && (List is null || List.Contains(cell) == List.IsObserved);

    internal bool ContainsPair(int sender, int receiver) =>
        !(HidesDiagonal && sender == receiver)
        && (Block is null || (Block.Actors.Contains(sender) && Block.Actors.Contains(receiver)) == Block.IsObserved);

    internal void CheckFits(TensorShape shape)
    {
        Limits.Require(shape[0] == shape[1] || (!HidesDiagonal && Block is null),
            $"A missing diagonal or block needs as many senders as receivers, and the tensor is {shape}.");
        Limits.Require(Block?.Actors.All(actor => actor >= 0 && actor < shape[0]) ?? true,
            $"The block names an actor outside a tensor of {shape}.");
        Limits.Require(List?.Cells.All(IsInside) ?? true, $"A listed cell lies outside a tensor of {shape}.");

        bool IsInside(int[] cell) =>
            cell.Length == shape.Order && cell.Index().All(at => at.Item >= 0 && at.Item < shape[at.Index]);
    }

    private ObservedCells Narrow(ActorBlock block) => Block is null
        ? new(HidesDiagonal, block, List)
        : throw new InvalidOperationException("These cells are already narrowed by a block of actors.");

    private ObservedCells Narrow(CellList list) => List is null
        ? new(HidesDiagonal, Block, list)
        : throw new InvalidOperationException("These cells are already narrowed by a list of cells.");

    /// <summary>The pairs among some actors: either they alone are observed, or they alone are missing.</summary>
    internal sealed record ActorBlock(HashSet<int> Actors, bool IsObserved);
}
