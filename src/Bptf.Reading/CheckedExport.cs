using Bptf.Reading.Fields;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Shared.Transport;

namespace Bptf.Reading;

/// <summary>
/// A file that has been read to its end, and so is known to be sound or damaged before any event is published.
/// Its events are held in memory or, where they are too many, read a second time.
/// </summary>
public sealed class CheckedExport(ExportFile file) : IDisposable
{
    internal const int HeldEvents = 131_072;
    private const long HeldUrlCharacters = 16 << 20;

    private ExportSource? _source;
    private List<EventBatch>? _held = [];

    public ExportFile File => file;

    /// <summary>What the file holds, or null where it is damaged.</summary>
    public ExportContent? Content { get; private set; }

    public string? Error { get; private set; }

    /// <summary>Why a file that was only found beside others is left out, or null.</summary>
    public string? PassedOverSince { get; private set; } = file.PassedOverSince;

    /// <param name="scratchFolder">Where a pipe is copied and other formats are converted, to be read twice.</param>
    public static CheckedExport Read(ExportFile file, string scratchFolder, CancellationToken cancellation)
    {
        var export = new CheckedExport(file);
        try
        {
            if (file.PassedOverSince is null)
            {
                export.Check(scratchFolder, cancellation);
            }
        }
        catch (InputException error)
        {
            export.Error = error.Message;
            if (file.IsOptional && (error.IsForNoHeader() || new FileInfo(file.Path) is { Exists: true, Length: 0 }))
            {
                export.PassedOverSince = error.Reason;
            }
        }
        catch
        {
            export.Dispose();
            throw;
        }

        return export;
    }

    /// <summary>An id for an event without one that is to be added, which no other file's events have.</summary>
    /// <param name="mark">Stands for the file.</param>
    public static long IdOfAddition(in CameoEvent one, long mark) =>
        ListedIds.Of(one.Date, RowHash.Combine(one.Id ?? (long)one.Cell.Packed, mark));

    /// <param name="revision">Ranks the file's listed rows against the totals of other tables.</param>
    /// <param name="revisionOfTotal">Ranks its own totals, by their feed and day.</param>
    public IEnumerable<EventBatch> Batches(
        long revision, Func<string, DateOnly, long> revisionOfTotal, CancellationToken cancellation)
    {
        var parts = Content!.Parts;
        var events = _held ?? new ExportContent(file).Read(_source!, cancellation);
        if (Content.HasListed)
        {
            var ids = parts.ToDictionary(part => part.Feed, part => new ListedIds(part.ListedDays.ToList()));
            events = events.Select(batch => WithIds(batch, ids.GetValueOrDefault(batch.Feed), revision));
        }

        return events.Concat(parts.SelectMany(part => part.CellBatches(revisionOfTotal)));
    }

    public void Dispose() => _source?.Dispose();

    private EventBatch WithIds(EventBatch batch, ListedIds? ids, long revision)
    {
        var events = batch.Events.ToArray();
        foreach (ref var one in events.AsSpan())
        {
            if (one.IsListed)
            {
                var id = ids?.Next(one) ?? throw new InputException(file.Name, null, "it changed");
                one = one with { Id = id, Revision = revision };
            }
        }

        return new(batch.Feed, events);
    }

    private void Check(string scratchFolder, CancellationToken cancellation)
    {
        _source = ExportSource.Open(file, scratchFolder, cancellation);
        var content = new ExportContent(file);
        var events = 0L;
        foreach (var batch in content.Read(_source, cancellation))
        {
            events += batch.Events.Length;
            if (events > HeldEvents || content.Findings.UrlCharacters > HeldUrlCharacters)
            {
                _held = null;
            }

            _held?.Add(batch);
        }

        Content = content;
    }
}
