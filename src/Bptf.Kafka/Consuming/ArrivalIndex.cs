using Bptf.Kafka.Messages;
using Bptf.Shared.Errors;
using Bptf.Storage;

namespace Bptf.Kafka.Consuming;

/// <summary>What all the Aggregators have noted as stored, as of the last <see cref="Refresh"/>.</summary>
internal sealed class ArrivalIndex(ConsumerContext context)
{
    /// <summary>An export may take this long from its first event to its notice.</summary>
    private static readonly TimeSpan KeepFor = TimeSpan.FromDays(1);

    /// <summary>The brokers that stamp an event and its notice may disagree on the time by this much.</summary>
    private const long ToleranceMilliseconds = 1000;

    private Dictionary<string, ArrivalFile> _files = [];

    public IEnumerable<ExportArrival> Exports =>
        _files.Values.SelectMany(file => file.Exports.SelectMany(runs => runs));

    public IEnumerable<string> Settled => _files.Values.SelectMany(file => file.Settled);

    public static string FolderIn(Store store) => store.PathOf("arrivals", "stored");

    public void Refresh()
    {
        var files = new Dictionary<string, ArrivalFile>();
        foreach (var file in ListFiles())
        {
            // A file only grows, so its length tells whether it has changed.
            var known = _files.GetValueOrDefault(file.Name);
            files[file.Name] = known?.Length == file.Length ? known : Read(file);
        }

        _files = files;
    }

    /// <summary>How many of an export's events are in the store. One that came twice counts once.</summary>
    public long CountStored(string exportId, long eventCount)
    {
        var count = 0L;
        var next = 0L;
        foreach (var run in _files.Values.SelectMany(file => file.Exports[exportId]).OrderBy(run => run.First))
        {
            var last = Math.Min(run.Last, eventCount - 1);
            count += Math.Max(0, last + 1 - Math.Max(run.First, next));
            next = Math.Max(next, last + 1);
        }

        return count;
    }

    /// <summary>
    /// Whether the message that was read at the last of some offsets is newer than the notice that names it. Then the
    /// log was deleted or cut, and its offsets were given out again.
    /// </summary>
    public bool WereReused(OffsetRange offsets, long noticeSent)
    {
        var readings = _files.Values
            .SelectMany(file => file.Offsets[offsets.Partition])
            .Where(read => read.First <= offsets.Last && offsets.Last <= read.Last)
            .ToList();
        return readings.Count > 0 && readings.TrueForAll(read => read.Earliest - noticeSent > ToleranceMilliseconds);
    }

    /// <summary>Call it only while no notice waits, in any member or on its topic.</summary>
    public void DeleteOld()
    {
        Refresh();
        var now = context.Time.GetUtcNow();

        // The record of a settled notice must outlast that of its events, or the notice would seem to be missing.
        foreach (var file in ListFiles().OrderBy(HoldsSettled))
        {
            if (now - file.LastWriteTimeUtc > (HoldsSettled(file) ? 2 * KeepFor : KeepFor))
            {
                context.Store.Disk.Delete(file.FullName);
            }
        }

        bool HoldsSettled(FileInfo file) => _files.GetValueOrDefault(file.Name)?.Settled.Count > 0;
    }

    private IEnumerable<FileInfo> ListFiles() =>
        context.Store.Disk.List(FolderIn(context.Store), "*.json").OfType<FileInfo>().Where(file => file.Exists);

    private ArrivalFile Read(FileInfo file)
    {
        var length = file.Length;
        Arrivals? arrivals = null;
        try
        {
            arrivals = context.Store.Read<Arrivals>(file.FullName);
        }
        catch (DamagedFileException)
        {
            // The exports that needed it are reported as incomplete, and all others go on.
        }

        return new(
            length,
            (arrivals?.Exports ?? []).ToLookup(run => run.ExportId),
            (arrivals?.Offsets ?? []).ToLookup(read => read.Partition),
            arrivals?.Settled ?? []);
    }

    private sealed record ArrivalFile(
        long Length, ILookup<string, ExportArrival> Exports, ILookup<int, OffsetArrival> Offsets, List<string> Settled);
}
