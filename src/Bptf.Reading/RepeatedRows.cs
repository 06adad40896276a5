using System.Runtime.InteropServices;
using Bptf.Shared.Counts;

namespace Bptf.Reading;

/// <summary>
/// Finds the rows without ids that an earlier table of the same file has, as where one sheet is a filtered copy of
/// another. They count once, as they would in two files. Equal rows within one table all count.
/// </summary>
internal sealed class RepeatedRows
{
    private readonly Dictionary<long, Occurrences> _rows = [];
    private readonly Dictionary<CellKey, int> _firstTableOfTotal = [];
    private int _table;

    /// <summary>How many totals were added to another table's total of their cell.</summary>
    public long TotalsAddedUp { get; private set; }

    public void StartTable() => _table++;

    public bool Repeats(long rowHash)
    {
        ref var row = ref CollectionsMarshal.GetValueRefOrAddDefault(_rows, rowHash, out _);
        var inThisTable = row.Table == _table ? row.InThatTable + 1 : 1;
        var repeats = inThisTable <= row.MostInATable;
        row = new(_table, inThisTable, Math.Max(inThisTable, row.MostInATable));
        return repeats;
    }

    public void MeetTotal(CellKey cell) =>
        TotalsAddedUp += _firstTableOfTotal.TryAdd(cell, _table) || _firstTableOfTotal[cell] == _table ? 0 : 1;

    private readonly record struct Occurrences(int Table, int InThatTable, int MostInATable);
}
