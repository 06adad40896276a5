using Bptf.Kafka.Messages;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Status;

namespace Bptf.Kafka.Losses;

internal sealed record ExpiredOffsets(DateTimeOffset Time, string Topic, OffsetRange Offsets) : Document;

/// <param name="Feed">Empty, as is the export's name, where not even that is known.</param>
/// <param name="Missing">How many of its messages never came.</param>
internal sealed record IncompleteExport(DateTimeOffset Time, string Feed, string Export, long Missing) : Document;

/// <summary>The store's record of messages that were gone from Kafka before they were read.</summary>
public sealed class LossFiles(Store store)
{
    internal string OffsetsFolder => store.PathOf("losses");

    // Version 1.0 takes every file in the folder above for a range of offsets.
    internal string ExportsFolder => store.PathOf("losses", "exports");

    /// <summary>The part of <c>bptf verify</c> that lists the losses. Accepting one takes it off the record.</summary>
    public List<Finding> Check(RepairLevel repair)
    {
        const string Accept = "run `bptf verify --repair --accept-loss`";
        return
        [
            .. Findings<ExpiredOffsets>(
                OffsetsFolder,
                loss => $"retention removed {StatusWords.Counted(loss.Offsets.Length(), "message")} of {loss.Topic} " +
                    "before they were read",
                $"Publish the exports of the missing days again, and then {Accept}.",
                repair),
            .. Findings<IncompleteExport>(
                ExportsFolder,
                loss => loss.Feed == ""
                    ? "the events and exports topics were both deleted, with whatever was unread in them"
                    : $"{loss.Export} of {loss.Feed} lacks {StatusWords.Counted(loss.Missing, "message")}",
                $"Publish it again, or {Accept}.",
                repair),
        ];
    }

    internal long CountMessages() =>
        ReadExpired().Sum(loss => loss.Offsets.Length())
        + ReadSound<IncompleteExport>(ExportsFolder).Sum(loss => loss.Missing);

    internal List<ExpiredOffsets> ReadExpired() => ReadSound<ExpiredOffsets>(OffsetsFolder);

    private static bool IsWhole(Document loss) =>
        loss is ExpiredOffsets { Offsets: not null } or IncompleteExport { Export: not null };

    /// <summary>A damaged record must not stop the Aggregators. <see cref="Check"/> reports it.</summary>
    private List<T> ReadSound<T>(string folder)
        where T : Document =>
        [.. PathsIn(folder).Select(path => new DamagedFiles(store).Try(path, () => Read<T>(path))).OfType<T>()];

    private IEnumerable<Finding> Findings<T>(string folder, Func<T, string> describe, string remedy, RepairLevel repair)
        where T : Document
    {
        foreach (var path in PathsIn(folder))
        {
            var damage = new DamagedFiles(store);
            var problem = damage.Try(path, () => Read<T>(path)) is { } loss
                ? describe(loss)
                : damage.Files.SingleOrDefault()?.Reason;
            if (problem is not null)
            {
                yield return repair == RepairLevel.AcceptLoss ? Accept(path, problem) : new(path, problem, remedy);
            }
        }
    }

    private Finding Accept(string path, string problem)
    {
        store.SetAside(path);
        store.Disk.Delete(path);
        return new(path, problem, "The record of it was moved to the quarantine.", Repaired: true);
    }

    private T? Read<T>(string path)
        where T : Document
    {
        var loss = store.Read<T>(path);
        return loss is null || IsWhole(loss) ? loss : throw new DamagedFileException(path, "it is incomplete");
    }

    private IEnumerable<string> PathsIn(string folder) =>
        store.Disk.List(folder, "*.json").Select(file => file.FullName);
}
