using Bptf.Storage;

namespace Bptf.Ingestor.Merging;

/// <summary>
/// Remembers which file each revision of listed rows came from. That is how the rows which an earlier run stored from
/// a file are told from equal rows of other files.
/// </summary>
internal sealed class ListOrigins(Store store)
{
    /// <summary>Version 1.1 kept no record, but ended a list's revision in these bits of its file's mark.</summary>
    private const long FormerMarkBits = (1 << 10) - 1;

    private readonly Dictionary<long, long?> _marks = [];

    /// <returns>False where the revision is taken, as it may be after the clock was set back.</returns>
    public bool TryRecord(long revision, long mark)
    {
        var isFree = store.Read<Origin>(PathOf(revision)) is null;
        if (isFree)
        {
            store.Write(PathOf(revision), new Origin { Mark = mark });
        }

        return isFree;
    }

    public bool IsFrom(long revision, long mark)
    {
        if (!_marks.TryGetValue(revision, out var recorded))
        {
            recorded = _marks[revision] = store.Read<Origin>(PathOf(revision))?.Mark;
        }

        return recorded is null ? ((revision ^ mark) & FormerMarkBits) == 0 : recorded == mark;
    }

    private string PathOf(long revision) => store.PathOf("lists", $"{revision}.json");

    private sealed record Origin : Document
    {
        public required long Mark { get; init; }
    }
}
