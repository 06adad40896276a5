using Bptf.Kafka.Consuming;
using Bptf.Shared.Errors;
using Confluent.Kafka;

namespace Bptf.Kafka.Positions;

/// <summary>
/// Notices a member of the group that writes to another store. One that shares this store writes its position there
/// before each commit, so no partition that it holds stays committed beyond the store.
/// </summary>
internal sealed class SplitGroupCheck(ConsumerContext context, StorePositions positions)
{
    private long? _behindSince;

    /// <summary>A dead member keeps its partitions for a session, in which nobody mends their commits.</summary>
    private TimeSpan Patience => context.Kafka.Clients.Session + context.Timing.NoticePatience;

    /// <exception cref="UsageException">The group is split between stores.</exception>
    public void Run(GroupPosition position, Predicate<TopicPartition> isOwn)
    {
        var isBehind = position.Partitions.Any(one => one.Value.Resume.IsBehindGroup && !isOwn(one.Key));
        _behindSince = isBehind && !positions.HasOlderMember ? _behindSince ?? position.Timestamp : null;
        if (_behindSince is { } since && context.Time.GetElapsedTime(since, position.Timestamp) >= Patience)
        {
            throw new UsageException(
                $"Another Aggregator of the group {context.Options.Group} writes to a store other than " +
                $"{context.Store.Root}, so each would get only a part of the events. Give them one folder, or give " +
                "each store a kafka.group of its own.");
        }
    }
}
