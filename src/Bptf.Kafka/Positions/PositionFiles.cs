using Bptf.Shared.Errors;
using Bptf.Storage;
using Confluent.Kafka;

namespace Bptf.Kafka.Positions;

/// <summary>How far a store has read one partition.</summary>
/// <param name="TopicId">Tells the topic from an earlier one of its name. Null before Kafka 2.8.</param>
/// <param name="Next">The offset of the first message that the store may lack.</param>
internal sealed record StoredPosition(string? TopicId, long Next) : Document;

/// <summary>
/// The store's own record of what it has read, which is copied, restored and lost together with its data. Each
/// partition has a file, which its member writes before it commits.
/// </summary>
internal sealed class PositionFiles(Store store, string group)
{
    /// <summary>False in a new store, and in one that only versions before 1.2 have read into.</summary>
    public bool AreKept => File.Exists(MarkPath);

    private string MarkPath => store.PathOf("positions", "kept.json");

    /// <summary>Call it before any event is stored, or a crash could leave what looks like an older store.</summary>
    public void MarkAsKept()
    {
        if (!AreKept)
        {
            store.Write(MarkPath, new Mark());
        }
    }

    public StoredPosition? Read(TopicPartition partition)
    {
        try
        {
            return store.Read<StoredPosition>(PathOf(partition));
        }
        catch (DamagedFileException)
        {
            // The partition is then read from its start, which changes no count.
            return null;
        }
    }

    public void Write(TopicPartition partition, StoredPosition position) => store.Write(PathOf(partition), position);

    private string PathOf(TopicPartition partition) => store.PathOf(
        "positions", "group=" + Uri.EscapeDataString(group), $"{partition.Topic}-{partition.Partition.Value}.json");

    private sealed record Mark : Document;
}
