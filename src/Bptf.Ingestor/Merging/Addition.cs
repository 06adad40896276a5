using System.IO.Hashing;
using System.Text;
using Bptf.Reading;
using Bptf.Shared.Cameo;
using Bptf.Shared.Transport;

namespace Bptf.Ingestor.Merging;

/// <summary>
/// Makes a file's events add to whatever the feed holds. A listed row keeps its id unless another file holds it, so
/// that it is known when it comes without <c>--add</c>. Such rows, and totals, get ids that no other file has, and
/// the same ones each time, so that adding a file again changes nothing.
/// </summary>
/// <param name="stored">Each listed row that the store has in the file's months, and whether this file gave it.</param>
/// <param name="claimed">The mark of the file that brought each row in this run, which may not be stored yet.</param>
internal sealed class Addition(long mark, Dictionary<ListedRow, bool> stored, Dictionary<ListedRow, long> claimed)
{
    /// <summary>How many rows were added although an earlier run had stored them from another file.</summary>
    public long Repeated { get; private set; }

    /// <summary>Stands for a file: its name without the folder, and its rows without ids.</summary>
    /// <param name="byNameAlone">Whether a file stays the same file when its rows change.</param>
    public static long MarkOf(ExportContent content, bool byNameAlone)
    {
        var rows = byNameAlone ? 0 : content.Parts.Aggregate(0L, (sum, part) => unchecked(sum + part.Fingerprint));
        return (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(Path.GetFileName(content.File.Name)), rows);
    }

    public EventBatch Apply(EventBatch batch)
    {
        var events = new List<CameoEvent>(batch.Events.Length);
        foreach (ref readonly var one in batch.Events.Span)
        {
            if (one.Count > 0)
            {
                var id = one.IsListed ? IdOfListed(batch.Feed, one) : one.Id;
                events.Add(one with { Id = id ?? CheckedExport.IdOfAddition(one, mark), Adds = true });
            }
        }

        return new(batch.Feed, events.ToArray());
    }

    private long IdOfListed(string feed, in CameoEvent one)
    {
        var plain = new ListedRow(feed, one.Date, one.Id!.Value);
        var salted = plain with { Id = CheckedExport.IdOfAddition(one, mark) };
        if (stored.ContainsKey(salted))
        {
            return salted.Id;
        }

        if (claimed.TryGetValue(plain, out var holder))
        {
            return holder == mark ? plain.Id : salted.Id;
        }

        if (stored.TryGetValue(plain, out var isOwn) && !isOwn)
        {
            Repeated++;
            return salted.Id;
        }

        claimed[plain] = mark;
        return plain.Id;
    }
}
