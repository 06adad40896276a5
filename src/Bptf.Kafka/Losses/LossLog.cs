using System.Security.Cryptography;
using System.Text.Json;
using Bptf.Kafka.Consuming;
using Bptf.Kafka.Messages;
using Bptf.Shared;
using Bptf.Shared.Text;
using Bptf.Shared.Time;
using Bptf.Storage;
using Microsoft.Extensions.Logging;

namespace Bptf.Kafka.Losses;

/// <summary>
/// Logs and records messages that were gone before they were read. The record is in the store, because the Aggregator
/// that gets an export's notice may not be the one that missed its events.
/// </summary>
internal sealed partial class LossLog(ConsumerContext context)
{
    private const int LongestName = 200;

    private readonly ILogger _log = context.Log;
    private readonly LossFiles _files = new(context.Store);

    private Store Store => context.Store;

    /// <summary>Notes offsets that retention removed.</summary>
    public void RecordExpired(string topic, OffsetRange offsets)
    {
        LogExpired(offsets.Length(), topic, offsets.Partition, offsets.First, offsets.Last);
        var kind = topic == context.Options.EventsTopic ? "events" : "exports";
        Store.Write(
            Path.Combine(_files.OffsetsFolder, $"{kind}-{offsets.Partition}-{offsets.First}.json"),
            new ExpiredOffsets(context.Time.GetUtcNow(), topic, offsets));
    }

    /// <summary>A test of whether retention can have taken any of an export's events, as things stand now.</summary>
    public Predicate<ExportMessage> ReadExpiryTest()
    {
        var losses = _files.ReadExpired().FindAll(loss => loss.Topic == context.Options.EventsTopic);

        // A topic that was made anew uses the same offsets again, so a loss from before an export is not its own.
        return export =>
            losses.Exists(loss => loss.Time >= export.Started && export.Offsets.Any(loss.Offsets.Overlaps));
    }

    /// <summary>Says that an export covers nothing because of offsets that are counted as lost already.</summary>
    public void ReportExpired(ExportMessage export) => LogExportExpired(NameOf(export), export.Feed);

    /// <summary>Notes an export whose events did not all arrive, though no offsets were passed over.</summary>
    public void RecordIncomplete(ExportMessage export, long missing)
    {
        var name = NameOf(export);
        LogIncomplete(missing, name, export.Feed, context.Options.EventsTopic);
        Store.Write(PathOf(export), new IncompleteExport(context.Time.GetUtcNow(), export.Feed, name, missing));
    }

    public void RecordMissingNotice(OpenExport export)
    {
        var day = export.LastDay.Iso();
        LogMissingNotice(export.Feed, day, context.Options.ExportsTopic);
        Store.Write(
            PathOfMissingNotice(export.Id),
            new IncompleteExport(context.Time.GetUtcNow(), export.Feed, $"the export that reaches {day}", Missing: 1));
    }

    public void RecordBothTopicsReplaced()
    {
        LogBothReplaced(context.Options.EventsTopic, context.Options.ExportsTopic);
        Store.Write(
            Path.Combine(_files.ExportsFolder, "topics.json"),
            new IncompleteExport(context.Time.GetUtcNow(), Feed: "", Export: "", Missing: 1));
    }

    /// <summary>Withdraws the loss of each of these exports, which have now arrived whole.</summary>
    public void Clear(IEnumerable<ExportMessage> exports)
    {
        if (Store.Disk.List(_files.ExportsFolder).Length > 0)
        {
            foreach (var export in exports)
            {
                Store.Disk.Delete(PathOf(export));
                Store.Disk.Delete(PathOfMissingNotice(export.ExportId));
            }
        }
    }

    private static string NameOf(ExportMessage export) =>
        ControlCharacters.Replace(export.Export[..Math.Min(export.Export.Length, LongestName)]);

    /// <summary>The same each time that an export is published.</summary>
    private string PathOf(ExportMessage export)
    {
        var identity = JsonSerializer.SerializeToUtf8Bytes(new { export.Export, export.Covers }, Json.Options);
        var hash = Convert.ToHexStringLower(SHA256.HashData(identity), 0, 8);
        return Path.Combine(_files.ExportsFolder, $"{export.Feed}-{hash}.json");
    }

    private string PathOfMissingNotice(string? exportId) =>
        Path.Combine(_files.ExportsFolder, $"notice-{ExportIds.KeyOf(exportId)}.json");

    [LoggerMessage(
        LogLevel.Critical,
        "{Messages} messages of {Topic} partition {Partition}, offsets {First} to {Last}, were removed by retention " +
        "before they were read. Publish their exports again, and lengthen the topic's retention.")]
    private partial void LogExpired(long messages, string topic, int partition, long first, long last);

    [LoggerMessage(
        LogLevel.Error, "{Export} of {Feed} lost events to retention, so its time stays missing. Publish it again.")]
    private partial void LogExportExpired(string export, string feed);

    [LoggerMessage(
        LogLevel.Critical,
        "{Missing} events of {Export} of {Feed} never arrived, so its time stays missing. {Topic} was deleted or cut " +
        "short before they were read, or they were unreadable. Publish the export again.")]
    private partial void LogIncomplete(long missing, string export, string feed, string topic);

    [LoggerMessage(
        LogLevel.Critical,
        "The notice of an export of {Feed} with events up to {Day} never came, so its time stays missing. {Topic} " +
        "was deleted before it was read, or its publisher stopped halfway. Publish the export again.")]
    private partial void LogMissingNotice(string feed, string day, string topic);

    [LoggerMessage(
        LogLevel.Critical,
        "{EventsTopic} and {ExportsTopic} were both made anew, so whatever this store had not read of them is lost. " +
        "`bptf status` shows which days are missing.")]
    private partial void LogBothReplaced(string eventsTopic, string exportsTopic);
}
