using Bptf.Kafka.Positions;
using Confluent.Kafka;

namespace Bptf.Kafka.Consuming;

/// <summary>
/// A partition, for as long as it is this member's. Each position is the offset of the next message, or null where
/// the member has not come that far yet.
/// </summary>
/// <param name="assignedAt">The timestamp of this process's clock when it was assigned.</param>
internal sealed class AssignedPartition(TopicPartition name, ResumePoint start, long assignedAt)
{
    public TopicPartition Name => name;

    public ResumePoint Start => start;

    public long? Read { get; set; }

    public long? Stored { get; set; }

    public long? Committed { get; private set; }

    private long CommittedAt { get; set; }

    /// <summary>The notices that were read from it and still wait, in order.</summary>
    public List<PendingNotice> Notices { get; } = [];

    /// <summary>The timestamp since which it has brought nothing, though the brokers say that it holds more.</summary>
    public long? SilentSince { get; set; }

    /// <summary>A waiting notice holds its own offset back, so that it is read again after a crash.</summary>
    public long Committable =>
        Math.Min(Stored ?? start.Offset, Notices is [var first, ..] ? first.At.Offset.Value : long.MaxValue);

    public void NoteCommit(long timestamp)
    {
        Committed = Committable;
        CommittedAt = timestamp;
    }

    /// <summary>Whether its topic was made anew, or the store's position has gone back behind the commit.</summary>
    public bool IsOutdatedBy(GroupPosition position) =>
        position.Timestamp > assignedAt
        && position.Partitions.GetValueOrDefault(name)?.Resume is { } now
        && (now.TopicId != start.TopicId || (position.Timestamp > CommittedAt && now.Stored < Committed));
}
