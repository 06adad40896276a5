using Bptf.Reading;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Transport;

namespace Bptf.Ingestor.Merging;

/// <summary>
/// Compares a file's cells with those that the feed has, to find events that count twice although no row is known
/// again: a list that a program has saved in other words, or totals that have changed and are added.
/// </summary>
internal sealed class Overlap(FeedHistory history, TableOptions options)
{
    /// <summary>A larger file is judged by its first cells.</summary>
    private const int MostCells = 200_000;

    private readonly Dictionary<(string Feed, CellKey Key), long> _cells = [];

    public bool IsNeededFor(ExportContent content) => options.Adds ? !options.Replaces : content.HasListed;

    /// <summary>Must see each batch before it is published, while the feed is still without it.</summary>
    public async Task AddAsync(EventBatch batch)
    {
        for (var at = 0; at < batch.Events.Length; at++)
        {
            var one = batch.Events.Span[at];
            var cell = (batch.Feed, one.Cell);
            if (IsCompared(one) && (_cells.Count < MostCells || _cells.ContainsKey(cell)))
            {
                _cells[cell] = _cells.GetValueOrDefault(cell) + one.Count;
                if (!options.Replaces)
                {
                    await history.KnownIn(batch.Feed).ReadMonthAsync(one.Date);
                }
            }
        }
    }

    /// <returns>How many of the file's events the feed may have had already.</returns>
    public long Finish()
    {
        var cells = _cells
            .Select(cell => (Known: history.KnownIn(cell.Key.Feed), Cell: new CountCell(cell.Key.Key, cell.Value)))
            .ToList();
        if (options.Adds)
        {
            return cells.Where(one => one.Known.Stored.Contains(one.Cell.Key)).Sum(one => one.Cell.Count);
        }

        // Other parts of a list share a few counts by chance. A copy shares most.
        var onKnownDays = cells.Where(one => one.Known.Days.Contains(one.Cell.Key.Date)).Sum(one => one.Cell.Count);
        var alike = cells.Where(one => one.Known.Counts.Contains(one.Cell)).Sum(one => one.Cell.Count);
        cells.ForEach(one => one.Known.Add(one.Cell));
        return 2 * alike > onKnownDays ? alike : 0;
    }

    private bool IsCompared(in CameoEvent one) =>
        options.Adds ? !one.IsListed && (one.Id is null || one.Count > 1) : one.IsListed;
}
