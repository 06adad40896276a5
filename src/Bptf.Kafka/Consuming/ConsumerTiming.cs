namespace Bptf.Kafka.Consuming;

/// <summary>How long a consumer waits for each thing.</summary>
internal sealed record ConsumerTiming
{
    /// <summary>A pause this long in the messages ends an intake, so that a lone export is stored at once.</summary>
    public TimeSpan Pause { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>The longest that an intake stays open while messages keep coming.</summary>
    public TimeSpan Linger { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How often the brokers are asked how far the group has come.</summary>
    public TimeSpan LagInterval { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>
    /// How long a notice must look wrong before it is refused. A new leader, or a network volume, may be behind for a
    /// moment.
    /// </summary>
    public TimeSpan NoticePatience { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How long after an export's last event its notice is taken for lost.</summary>
    public TimeSpan NoticeOverdue { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How long an Aggregator may go without progress and still be ready. A rebalance, or a wait for another's lease
    /// on a month, takes less.
    /// </summary>
    public TimeSpan StallLimit { get; init; } = TimeSpan.FromSeconds(45);

    public TimeSpan FirstRetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    public TimeSpan LongestRetryDelay { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long the last write and commit may take. The host allows all workers 30 seconds.</summary>
    public TimeSpan StopGrace { get; init; } = TimeSpan.FromSeconds(15);
}
