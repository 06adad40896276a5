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
    /// <summary>A member that was at work before the other came waits this many times as long, and so stays.</summary>
    private const int Seniority = 3;

    private (long Since, TimeSpan Patience)? _doubt;

    /// <summary>A dead member keeps its partitions for a session, in which nobody mends their commits.</summary>
    private TimeSpan Patience => context.Kafka.Clients.Session + context.Timing.NoticePatience;

    /// <exception cref="UsageException">The group is split between stores.</exception>
    public void Run(GroupPosition position, Predicate<TopicPartition> isOwn)
    {
        var isBehind = position.Partitions.Any(one => one.Value.Resume.IsBehindGroup && !isOwn(one.Key));
        if (!isBehind || positions.HasOlderMember)
        {
            _doubt = null;
            return;
        }

        _doubt ??= (position.Timestamp, context.Health.HealthyFor > Patience ? Seniority * Patience : Patience);
        if (context.Time.GetElapsedTime(_doubt.Value.Since, position.Timestamp) >= _doubt.Value.Patience)
        {
            throw new UsageException(
                $"Another Aggregator of the group {context.Options.Group} writes to a store other than " +
                $"{context.Store.Root}, so each would get only a part of the events. Give them one folder, or give " +
                "each store a kafka.group of its own.");
        }
    }
}
