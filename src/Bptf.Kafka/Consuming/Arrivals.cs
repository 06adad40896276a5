using System.Text.Json.Serialization;
using Bptf.Storage;

namespace Bptf.Kafka.Consuming;

/// <summary>Which messages of the events topic an Aggregator has stored.</summary>
internal sealed record Arrivals(List<ExportArrival> Exports, List<OffsetArrival> Offsets) : Document
{
    /// <summary>The ids of the exports whose notices it has dealt with.</summary>
    public List<string> Settled { get; init; } = [];

    [JsonIgnore]
    public int Entries => Exports.Count + Offsets.Count + Settled.Count;
}

/// <summary>The events of one export whose sequence numbers run from the first to the last.</summary>
internal sealed record ExportArrival(string ExportId, long First)
{
    public long Last { get; set; }

    /// <summary>Null where version 1.1 stored them.</summary>
    public string? Feed { get; init; }

    /// <summary>The date of the newest of them.</summary>
    public DateOnly LastDay { get; set; }
}

/// <summary>Messages in a row of one partition, whatever producers they came from.</summary>
internal sealed record OffsetArrival(int Partition, long First)
{
    public long Last { get; set; }

    /// <summary>The earliest of their timestamps, in milliseconds since 1970.</summary>
    public long Earliest { get; set; }
}
