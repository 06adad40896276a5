namespace Bptf.Kafka.Consuming;

/// <summary>
/// Notes in the store what one member has stored, for whichever member gets the notices. It writes only files of its
/// own, so a member that was frozen and wakes late can undo nothing.
/// </summary>
internal sealed class ArrivalWriter(ConsumerContext context)
{
    /// <summary>A file grows until it has this many entries, which keeps files both few and quick to write.</summary>
    private const int EntriesPerFile = 1000;

    /// <summary>Files are deleted by their last write, so one that kept growing would keep its old entries.</summary>
    private static readonly TimeSpan LongestGrowth = TimeSpan.FromHours(1);

    private DateTimeOffset _begun;
    private Arrivals _arrivals = new([], []);
    private string? _path;

    public void Add(Arrivals arrivals)
    {
        if (arrivals.Entries == 0)
        {
            return;
        }

        var now = context.Time.GetUtcNow();
        if (_arrivals.Entries >= EntriesPerFile || now - _begun > LongestGrowth || !File.Exists(_path))
        {
            _begun = now;
            var name = $"{Guid.CreateVersion7(now):N}.json";
            _path = Path.Combine(ArrivalIndex.FolderIn(context.Store), name);
            _arrivals = new([], []);
        }

        _arrivals.Exports.AddRange(arrivals.Exports);
        _arrivals.Offsets.AddRange(arrivals.Offsets);
        _arrivals.Settled.AddRange(arrivals.Settled);
        context.Store.Write(_path, _arrivals);
    }
}
