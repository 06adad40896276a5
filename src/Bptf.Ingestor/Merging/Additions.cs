using Bptf.Reading;
using Bptf.Storage;

namespace Bptf.Ingestor.Merging;

internal readonly record struct ListedRow(string Feed, DateOnly Date, long Id);

/// <summary>Tells each file that one run adds which listed rows the store and the run's earlier files hold.</summary>
internal sealed class Additions(Store store, ListOrigins origins)
{
    private const int Attempts = 5;

    private readonly Dictionary<ListedRow, long> _claimed = [];

    /// <param name="isReplaced">Says of a feed's day that what the store has of it will go.</param>
    public async Task<Addition> PrepareAsync(ExportContent content, long mark, Func<string, DateOnly, bool> isReplaced)
    {
        var revisions = new Dictionary<ListedRow, long>();
        foreach (var part in content.Parts.Where(part => part.HasListed))
        {
            foreach (var month in part.ListedMonths)
            {
                await ReadListedAsync(part.Feed, month, revisions);
            }
        }

        var stored = revisions.Where(row => !isReplaced(row.Key.Feed, row.Key.Date))
            .ToDictionary(row => row.Key, row => origins.IsFrom(row.Value, mark));
        return new(mark, stored, _claimed);
    }

    private async Task ReadListedAsync(string feed, DateOnly month, Dictionary<ListedRow, long> revisions)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                foreach (var segment in store.Events.List(feed, month).Live)
                {
                    var events = await store.Events.ReadForCountingAsync(segment);
                    foreach (var one in events.Where(one => one.IsListed))
                    {
                        revisions[new(feed, one.Date, one.Id!.Value)] = one.Revision;
                    }
                }

                return;
            }
            catch (FileNotFoundException) when (attempt < Attempts)
            {
                // A writer has merged the segment into another.
            }
        }
    }
}
