using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;

namespace Bptf.Aggregator;

/// <summary>
/// The total that holds for each cell of tables without ids, whatever the order in which they arrive.
/// </summary>
internal sealed class TableCells
{
    private readonly Dictionary<CellKey, CameoEvent> _cells = [];

    public IReadOnlyCollection<CameoEvent> Current => _cells.Values;

    /// <summary>Adds the cells among some events, and passes over those that have ids.</summary>
    public void AddRange(IEnumerable<CameoEvent> events)
    {
        foreach (var one in events.Where(one => one.Id is null))
        {
            Add(one);
        }
    }

    /// <returns>Whether the cell now holds, and whether that changed its total.</returns>
    public (bool Holds, bool Changed) Add(CameoEvent cell)
    {
        var known = _cells.TryGetValue(cell.Cell, out var earlier);

        // The count settles a tie, so that a replay in another order ends the same.
        if (known && (cell.Revision, cell.Count).CompareTo((earlier.Revision, earlier.Count)) <= 0)
        {
            return (false, false);
        }

        _cells[cell.Cell] = cell;
        return (true, !known || cell.Count != earlier.Count);
    }
}
