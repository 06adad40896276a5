using Bptf.Kafka.Messages;
using Bptf.Shared.Cameo;
using Bptf.Shared.Transport;
using Confluent.Kafka;

namespace Bptf.Kafka.Consuming;

/// <summary>What has been read and is not durable yet.</summary>
internal sealed class UnsavedBatch
{
    /// <summary>Large intakes make few writes. These bound the memory that one takes.</summary>
    private const int MostEvents = 262_144;
    private const int MostLetters = 256;

    /// <summary>Keeps a batch off the large object heap.</summary>
    private const int BatchEvents = 768;

    private readonly List<Batch> _batches = [];
    private readonly Dictionary<string, Batch> _openBatches = [];
    private ExportArrival? _lastExport;
    private OffsetArrival? _lastOffsets;
    private int _eventCount;

    public bool IsFull => _eventCount >= MostEvents || Letters.Count >= MostLetters;

    public List<EventBatch> Batches =>
        _batches.ConvertAll(batch => new EventBatch(batch.Feed, batch.Events.AsMemory(0, batch.Count)));

    public Arrivals Arrivals { get; } = new([], []);

    public List<(TopicPartitionOffset At, DeadLetter Letter)> Letters { get; } = [];

    /// <summary>Offsets that retention removed before they were read.</summary>
    public List<(string Topic, OffsetRange Offsets)> Expired { get; } = [];

    /// <summary>How far each partition had been read when the intake was closed.</summary>
    public List<(AssignedPartition Partition, long Read)> Reached { get; } = [];

    /// <param name="timestamp">The message's, in milliseconds since 1970.</param>
    public void Add(EventMessage message, int partition, long offset, long timestamp)
    {
        var batch = BatchFor(message.Feed!);
        batch.Events[batch.Count++] = message.ToEvent();
        _eventCount++;
        NoteOffset(partition, offset, timestamp);
        if (message.ExportId is not null)
        {
            NoteSequence(message.ExportId, message);
        }
    }

    private Batch BatchFor(string feed)
    {
        var batch = _openBatches.GetValueOrDefault(feed);
        if (batch is null || batch.Count == batch.Events.Length)
        {
            // A feed's first batch is small, since a producer may name any number of feeds.
            batch = new(feed, new CameoEvent[batch is null ? 16 : BatchEvents]);
            _batches.Add(batch);
            _openBatches[feed] = batch;
        }

        return batch;
    }

    private void NoteOffset(int partition, long offset, long timestamp)
    {
        if (_lastOffsets is null || _lastOffsets.Partition != partition || offset <= _lastOffsets.Last)
        {
            _lastOffsets = new(partition, offset) { Earliest = timestamp };
            Arrivals.Offsets.Add(_lastOffsets);
        }

        _lastOffsets.Last = offset;
        _lastOffsets.Earliest = Math.Min(_lastOffsets.Earliest, timestamp);
    }

    private void NoteSequence(string exportId, EventMessage message)
    {
        if (_lastExport is null || _lastExport.ExportId != exportId || _lastExport.Last + 1 != message.Sequence)
        {
            _lastExport = new(exportId, message.Sequence) { Feed = message.Feed };
            Arrivals.Exports.Add(_lastExport);
        }

        _lastExport.Last = message.Sequence;
        _lastExport.LastDay = message.Date > _lastExport.LastDay ? message.Date : _lastExport.LastDay;
    }

    private sealed class Batch(string feed, CameoEvent[] events)
    {
        public string Feed => feed;

        public CameoEvent[] Events => events;

        public int Count { get; set; }
    }
}
