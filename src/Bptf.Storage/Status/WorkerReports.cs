using System.Text.Json.Serialization;
using Bptf.Shared;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;

namespace Bptf.Storage.Status;

/// <summary>
/// What workers say of themselves, for <c>bptf status</c> and the dashboard. Each report has one writer. The Trainer
/// times its refits by them, and nothing that is stored depends on one.
/// </summary>
public static class WorkerReports
{
    /// <param name="name">Tells reports of one kind apart, and follows <see cref="NameRule"/>.</param>
    public static void Report<T>(this Store store, string name, T report)
        where T : Document, IWorkerReport =>
        store.Write(store.ReportPath<T>(name), report);

    public static string ReportPath<T>(this Store store, string name)
        where T : IWorkerReport =>
        store.PathOf("status", T.Kind, NameRule.Require(name, T.Kind) + ".json");

    /// <summary>The reports of one kind that can be read. The status lists the others as damaged.</summary>
    public static List<T> ReadReports<T>(this Store store, DamagedFiles? damage = null)
        where T : Document, IWorkerReport
    {
        damage ??= new(store);
        return
        [
            .. store.Disk.List(store.PathOf("status", T.Kind), "*.json")
                .Select(file => damage.Try(file.FullName, () => ReadWhole<T>(store, file.FullName)))
                .OfType<T>(),
        ];
    }

    private static T? ReadWhole<T>(Store store, string path)
        where T : Document, IWorkerReport
    {
        var report = store.Read<T>(path);
        return report is null || report.IsWhole() ? report : throw new DamagedFileException(path, "it is incomplete");
    }
}

public interface IWorkerReport
{
    static abstract string Kind { get; }

    /// <summary>False where its file lacks a field that every report has.</summary>
    bool IsWhole() => true;
}

public enum GapReason
{
    NotThereYet,
    NeverPublished,
    Unreachable,
    Damaged,
}

/// <summary>A run of exports that a source lacks for one reason.</summary>
public sealed record ExportGap(GapReason Reason, string First, string Last, int Exports, string? Detail = null);

/// <summary>Why a pull must end before its feed is examined.</summary>
public enum Backlog
{
    /// <summary>The source's history has not all come yet. This outlasts a restart.</summary>
    FirstPull,

    /// <summary>What was missed is being fetched, as after a start or an outage.</summary>
    CatchingUp,
}

/// <summary>How pulling from one source goes.</summary>
/// <param name="Pending">How many exports the pull under way has yet to fetch.</param>
/// <param name="Notices">What an operator should know, such as a stale checksum that was accepted.</param>
public sealed record PullReport(
    string Source,
    string Feed,
    DateTimeOffset? LastPull,
    DateTimeOffset? NextPull,
    int Done,
    int Pending,
    IReadOnlyList<ExportGap> Gaps,
    IReadOnlyList<string> Notices) : Document, IWorkerReport
{
    /// <summary>The name of the source that is a watched folder.</summary>
    public const string Folder = "folder";

    public static string Kind => "pull";

    /// <summary>The publisher's base URL, or the watched folder. Null where the source is switched off.</summary>
    public string? Address { get; init; }

    /// <summary>How many exports the pull under way set out to fetch, the pending ones included.</summary>
    public int Planned { get; init; }

    public Backlog? Backlog { get; init; }

    /// <summary>Why the last pull failed or has never brought anything, as a clause. Null where all is well.</summary>
    public string? Error { get; init; }

    /// <summary>When the first of the pulls ended that have had an <see cref="Error"/> since.</summary>
    public DateTimeOffset? FailingSince { get; init; }

    /// <summary>What is in Kafka and was not in the store yet, or null for nothing.</summary>
    public IReadOnlyList<InTransit>? InTransit { get; init; }

    /// <summary>Whether it came through Kafka, from an Ingestor that has a disk of its own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsRelayed { get; init; }

    /// <summary>Whether the service has tried this source, and no export has ever come from it.</summary>
    public bool NeverDelivered => Address is not null && Error is not null && Done == 0;

    /// <summary>A folder that names no feed sends each file to the feed of its format, which may be any.</summary>
    public bool MayFill(string feed) => Feed == feed || (Source == Folder && Feed == Feeds.Custom);

    public bool IsWhole() => Source is not null && Feed is not null && Gaps is not null && Notices is not null;
}

/// <summary>How far the Aggregators are behind the events topic.</summary>
/// <param name="Lag">Messages published and not yet in the shards.</param>
/// <param name="Lost">Messages that were lost before they were read.</param>
/// <param name="Problem">Why an Aggregator makes no progress. The lag is then the last one known.</param>
public sealed record ConsumerReport(string Group, DateTimeOffset Time, long Lag, long Lost, string? Problem = null)
    : Document, IWorkerReport
{
    public static string Kind => "consumer";

    public bool IsWhole() => Group is not null;

    /// <summary>A living Aggregator reports every minute, so an older report says nothing of the lag now.</summary>
    public bool IsCurrent(DateTimeOffset now) => now - Time <= TimeSpan.FromMinutes(3);
}

/// <param name="Refitting">Whether a refit was under way when this was written.</param>
/// <param name="Error">Why the last refit failed, or null where it did not.</param>
public sealed record ScheduleReport(string Monitor, bool Refitting, DateTimeOffset? NextRefit, string? Error)
    : Document, IWorkerReport
{
    public static string Kind => "schedule";

    /// <summary>Whether its feed has changed since the monitor last looked. Null where that is not known.</summary>
    public bool? Unexamined { get; init; }

    public bool IsWhole() => Monitor is not null;
}

/// <param name="Pending">Transitions that the receiver has yet to accept.</param>
/// <param name="Error">Why the last attempt failed, or null where it did not.</param>
public sealed record DeliveryReport(
    string Receiver, long Pending, DateTimeOffset? LastDelivery, DateTimeOffset? FailingSince, string? Error)
    : Document, IWorkerReport
{
    public static string Kind => "delivery";

    public bool IsWhole() => Receiver is not null;
}
