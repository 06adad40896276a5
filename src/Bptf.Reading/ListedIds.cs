using System.Runtime.InteropServices;
using Bptf.Reading.Coverage;
using Bptf.Reading.Fields;
using Bptf.Shared.Cameo;

namespace Bptf.Reading;

/// <summary>
/// Gives ids to the rows of a list. An id is made of what the row says and of how often the file has said it before,
/// so equal rows in one file all count, and the same rows in a second file count once. Stored ids depend on this, so
/// it must never change.
/// </summary>
/// <param name="days">How many rows the file has on each day, so that a day can be forgotten after its last.</param>
internal sealed class ListedIds(IEnumerable<DayRows> days)
{
    /// <summary>Made ids lie above any that people or publishers write.</summary>
    private const long Made = 1L << 62;

    /// <summary>The day comes before the hash, so that the store can pass over the segments of other days.</summary>
    private const int HashBits = 57;

    private readonly Dictionary<DateOnly, Day> _days = days.ToDictionary(day => day.Day, day => new Day(day.Rows));

    public static long Of(DateOnly date, long hash) =>
        Made | ((long)date.Day << HashBits) | (hash & ((1L << HashBits) - 1));

    /// <param name="row">A listed event as it is read, with the hash of its content in place of an id.</param>
    /// <returns>Null where the file did not have so many rows when it was first read.</returns>
    public long? Next(in CameoEvent row)
    {
        if (!_days.TryGetValue(row.Date, out var day))
        {
            return null;
        }

        var occurrence = CollectionsMarshal.GetValueRefOrAddDefault(day.Seen, row.Id!.Value, out _)++;
        if (--day.RowsLeft == 0)
        {
            _days.Remove(row.Date);
        }

        return Of(row.Date, RowHash.Combine(row.Id.Value, occurrence));
    }

    private sealed class Day(long rows)
    {
        public long RowsLeft { get; set; } = rows;

        public Dictionary<long, int> Seen { get; } = [];
    }
}
