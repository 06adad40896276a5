using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Storage.Status;

namespace Bptf.Delivery.Receivers.Kafka;

/// <summary>
/// A CloudEvent about a monitor: see schemas/firing.v1.schema.json and schemas/heartbeat.v1.schema.json. A transition
/// can be read as one too.
/// </summary>
internal sealed record StateMessage
{
    public string Specversion { get; init; } = "1.0";

    public required string Id { get; init; }

    public required string Source { get; init; }

    public required string Type { get; init; }

    /// <summary>The message's key: an alert's id, or a monitor's name.</summary>
    public required string Subject { get; init; }

    public required DateTime Time { get; init; }

    public string? Sequence { get; init; }

    public string Datacontenttype { get; init; } = "application/json";

    public string? Dataschema { get; init; }

    public string? Url { get; init; }

    /// <summary>The <see cref="Ownership.Tag"/> of the store that sent it.</summary>
    public string? Store { get; init; }

    public required JsonElement Data { get; init; }

    [JsonIgnore]
    public string Monitor => Source[(Source.LastIndexOf('/') + 1)..];

    /// <summary>Its id changes with its content alone, which shows whether the topic is up to date.</summary>
    public static StateMessage Firing(Alert alert, Uri? page, string store, DateTimeOffset now)
    {
        var content = JsonSerializer.SerializeToUtf8Bytes(new { alert, page, store }, Json.Options);
        return new()
        {
            Id = $"{alert.Id}.{Convert.ToHexStringLower(SHA256.HashData(content), 0, 8)}",
            Source = AlertMessage.SourceOf(alert.Monitor),
            Type = "bptf.alert.firing.v1",
            Subject = alert.Id,
            Time = now.UtcDateTime,
            Dataschema = AlertMessage.DataSchema,
            Url = page?.AbsoluteUri,
            Store = store,
            Data = JsonSerializer.SerializeToElement(alert, Json.Options),
        };
    }

    /// <param name="sequence">That of the monitor's last message on the alerts topic.</param>
    public static StateMessage Heartbeat(MonitorStatus monitor, long sequence, string store, DateTimeOffset now)
    {
        return new()
        {
            Id = $"{monitor.Name}.{Guid.CreateVersion7(now):N}",
            Source = AlertMessage.SourceOf(monitor.Name),
            Type = "bptf.monitor.heartbeat.v1",
            Subject = monitor.Name,
            Time = now.UtcDateTime,
            Store = store,
            Data = JsonSerializer.SerializeToElement(
                new
                {
                    Monitor = monitor.Name,
                    monitor.Definition?.Feed,
                    ExaminedThrough = monitor.ExaminedThrough?.UtcDateTime,
                    ReceivedThrough = monitor.ReceivedThrough?.UtcDateTime,
                    monitor.Unexamined,
                    LastRefit = monitor.LastRefit?.Time.UtcDateTime,
                    monitor.Firing,
                    LastSequence = sequence,
                    monitor.Waiting,
                    monitor.Error,
                },
                Json.Options),
        };
    }

    /// <returns>Null for a tombstone, and for what another program has put on the topic.</returns>
    public static StateMessage? Decode(byte[]? json) =>
        json is null ? null : OrNull(() => JsonSerializer.Deserialize<StateMessage>(json, Json.Options));

    public byte[] Encode() => JsonSerializer.SerializeToUtf8Bytes(this, Json.Options);

    public Alert? ReadAlert() => OrNull(() => Data.Deserialize<Alert>(Json.Options));

    /// <summary>The sequence number of a transition, or the last one that a heartbeat knows of.</summary>
    public long ReadSequence() => long.TryParse(Sequence, CultureInfo.InvariantCulture, out var own)
        ? own
        : OrNull(() => Data.Deserialize<HeartbeatData>(Json.Options))?.LastSequence ?? 0;

    private static T? OrNull<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record HeartbeatData(long LastSequence);
}
