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
    public bool AnyExist => Directory.Exists(store.PathOf("positions"));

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
}
