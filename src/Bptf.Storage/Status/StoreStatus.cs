using Bptf.Storage.Monitors;

namespace Bptf.Storage.Status;

/// <summary>What a store holds and lacks: the answer of <c>bptf status --json</c> and <c>GET /api/status</c>.</summary>
/// <param name="Damaged">The files that could not be read. All other figures leave them out.</param>
public sealed record StoreStatus(
    DateTimeOffset Time,
    IReadOnlyList<FeedStatus> Feeds,
    IReadOnlyList<PullReport> Pulls,
    IReadOnlyList<ConsumerReport> Consumers,
    IReadOnlyList<MonitorStatus> Monitors,
    IReadOnlyList<DeliveryReport> Deliveries,
    IReadOnlyList<DamagedFile> Damaged)
{
    /// <summary>The roles that some <c>bptf run</c> is playing on this store now.</summary>
    public IReadOnlyList<string> Running { get; init; } = [];
}

/// <param name="Archive">Whether the publisher has stopped for good. An archive is never stale.</param>
/// <param name="Stale">Whether a feed that should keep coming has stopped.</param>
/// <param name="Events">All counted events, those dated outside the covered days included.</param>
/// <param name="First">The first day that an export covers.</param>
/// <param name="Through">Received up to: the end of the newest quarter hour covered.</param>
/// <param name="CoveredDays">The days covered, in whole or in part.</param>
/// <param name="PartDays">Those of them that are covered only in part.</param>
/// <param name="Gaps">The runs of missing days between the first and the last.</param>
public sealed record FeedStatus(
    string Name,
    bool Archive,
    bool Stale,
    long Events,
    int CoveredDays,
    int PartDays,
    IReadOnlyList<CoverageGap> Gaps,
    DateOnly? First = null,
    DateOnly? Last = null,
    DateTimeOffset? Through = null)
{
    public int MissingDays => Gaps.Sum(gap => gap.Days);

    /// <summary>The date of its last event, where that lies in the future. The days up to it are left out.</summary>
    public DateOnly? StrayDate { get; init; }
}

public sealed record CoverageGap(DateOnly First, DateOnly Last)
{
    public int Days => Last.DayNumber - First.DayNumber + 1;
}

/// <param name="Firing">How many of its alerts are firing.</param>
/// <param name="Definition">Absent until the monitor has looked at the data once.</param>
/// <param name="Waiting">Why it cannot fit yet.</param>
/// <param name="Error">Why its last refit failed.</param>
public sealed record MonitorStatus(
    string Name,
    int Firing,
    bool Refitting,
    MonitorDefinition? Definition = null,
    RefitRecord? LastRefit = null,
    DateTimeOffset? NextRefit = null,
    string? Waiting = null,
    string? Error = null)
{
    /// <summary>The end of the data that its last refit saw. Absent before the first.</summary>
    public DateTimeOffset? ExaminedThrough { get; init; }

    /// <summary>The end of its feed's data.</summary>
    public DateTimeOffset? ReceivedThrough { get; init; }

    /// <summary>Whether its feed holds data that it has not examined. Its silence then means nothing.</summary>
    public bool Unexamined { get; init; }

    /// <summary>What it can see in a sentence, with the remedy where its feed is too thin to judge.</summary>
    public string? CanSee => Definition is null ? null : LastRefit?.Limit?.Describe(Definition.Calendar.Size);
}

/// <param name="File">Its path within the store.</param>
public sealed record DamagedFile(string File, string Reason);
