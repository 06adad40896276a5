namespace Bptf.Trainer.Scheduling;

/// <summary>How long the Trainer waits, and for what.</summary>
internal static class TrainerTiming
{
    /// <summary>After a refit, a monitor rests this many times as long as it took, which bounds its CPU.</summary>
    public const int RestPerRefit = 4;

    /// <summary>How often the store is looked at.</summary>
    public static readonly TimeSpan Tick = TimeSpan.FromSeconds(2);

    /// <summary>A feed that has not changed for this long is taken to have been written whole.</summary>
    public static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1.5);

    /// <summary>The longest that a trickle or a stuck export holds off a refit.</summary>
    public static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(20);

    /// <summary>The longest that a first fit waits while further days keep being added.</summary>
    public static readonly TimeSpan LongestFirstHold = TimeSpan.FromMinutes(10);

    /// <summary>The least time between two refits that new data starts.</summary>
    public static readonly TimeSpan ShortestRest = TimeSpan.FromSeconds(10);

    /// <summary>More than this of a feed's time on its way through Kafka is a backlog, not one stuck export.</summary>
    public static readonly TimeSpan LargestExport = TimeSpan.FromDays(1);

    /// <summary>A gap this long between two checks means that the machine was asleep.</summary>
    public static readonly TimeSpan Sleep = TimeSpan.FromMinutes(5);

    /// <summary>After downtime, how long an Ingestor has to begin its pull.</summary>
    public static readonly TimeSpan ForIngestor = TimeSpan.FromSeconds(30);

    /// <summary>How long a pull that broke off is waited for while no Ingestor is running.</summary>
    public static readonly TimeSpan ForAbandonedPull = TimeSpan.FromMinutes(10);

    /// <summary>How long a first fit waits for someone to take up a one-off first pull that broke off.</summary>
    public static readonly TimeSpan ForAbandonedHistory = TimeSpan.FromHours(6);

    /// <summary>A source's first failure does not make its feed stale: the network may be starting too.</summary>
    public static readonly TimeSpan FailureGrace = TimeSpan.FromMinutes(1);

    /// <summary>The longest that work which brings no newer data keeps a feed from being called stale.</summary>
    public static readonly TimeSpan LongestStaleHold = TimeSpan.FromMinutes(15);

    /// <summary>How long after a failure the next try comes.</summary>
    public static readonly TimeSpan AfterFailure = TimeSpan.FromMinutes(1);
}
