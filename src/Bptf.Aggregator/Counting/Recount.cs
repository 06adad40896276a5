using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Storage;
using Bptf.Storage.Events;

namespace Bptf.Aggregator.Counting;

/// <summary>Works out a month's counts from its events alone.</summary>
internal sealed class Recount
{
    private readonly TotalsAndLists _tables = new();
    private CountCell[] _identified = [];

    public static async Task<CountCell[]> OfAsync(Store store, IEnumerable<Segment> segments)
    {
        var recount = new Recount();
        foreach (var segment in segments)
        {
            recount.Add(await store.Events.ReadForCountingAsync(segment));
        }

        return recount.Counts();
    }

    public void Add(List<CameoEvent> segment)
    {
        _tables.AddRange(segment);
        var cells = segment.Where(one => !TotalsAndLists.Takes(one)).Select(one => new CountCell(one.Cell, one.Count));
        _identified = CountCell.Merge(_identified, CountCell.Sum([.. cells]));
    }

    public CountCell[] Counts() => CountCell.Merge(_identified, _tables.Counts());
}
