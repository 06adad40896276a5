using System.Text.Json;
using Bptf.Shared;
using Bptf.Shared.Time;

namespace Bptf.Kafka.Messages;

/// <summary>
/// The notice that all of an export's events are on their topic: see schemas/export.v1.schema.json.
/// </summary>
internal sealed record ExportMessage
{
    public required int Version { get; init; }

    public required string Feed { get; init; }

    public required string Export { get; init; }

    /// <summary>When its first event was published.</summary>
    public DateTimeOffset Started { get; init; }

    public required IReadOnlyList<Period> Covers { get; init; }

    public IReadOnlyList<OffsetRange> Offsets { get; init; } = [];

    /// <summary>What each of its events is marked with. It is new each time the export is published.</summary>
    public string? ExportId { get; init; }

    /// <summary>How many event messages carry <see cref="ExportId"/>. Their sequence numbers start at 0.</summary>
    public long? EventCount { get; init; }

    public SourceState? BptfSource { get; init; }

    /// <exception cref="FormatException">It does not fit the schema. The message says how.</exception>
    public static ExportMessage Decode(ReadOnlySpan<byte> json)
    {
        ExportMessage? notice;
        try
        {
            notice = JsonSerializer.Deserialize<ExportMessage>(json, Json.Options);
        }
        catch (JsonException error)
        {
            throw Unreadable(error.Message);
        }

        if (notice is null)
        {
            throw Unreadable("it is null");
        }

        return notice.Problem() is { } problem ? throw Unreadable(problem) : notice;
    }

    public byte[] Encode() => JsonSerializer.SerializeToUtf8Bytes(this, Json.Options);

    private static FormatException Unreadable(string reason) => new($"it is not an export's notice: {reason}");

    private static bool IsSound(Period? period) =>
        period is not null
        && period.From >= Days.Earliest.UtcStart()
        && period.From < period.To
        && period.To <= Days.Latest.AddDays(1).UtcStart();

    private string? Problem()
    {
        if (Version != EventMessage.Version)
        {
            return "'version' must be 1";
        }

        if (!NameRule.IsValid(Feed))
        {
            return $"'feed' must name a feed: {NameRule.Rule}";
        }

        if (!Covers.All(IsSound))
        {
            return "'covers' must be periods from 1800 to 2199";
        }

        if (!Offsets.All(range => range is { Partition: >= 0, Last: >= 0 }))
        {
            return "'offsets' must be partitions with their first and last offsets";
        }

        if (EventCount is not null && (EventCount < 0 || !NameRule.IsValid(ExportId)))
        {
            return $"'eventCount' must not be negative, and needs an 'exportId': {NameRule.Rule}";
        }

        if (BptfSource is not null && !NameRule.IsValid(BptfSource.Name))
        {
            return $"'bptfSource' must have a name: {NameRule.Rule}";
        }

        return null;
    }
}
