using Bptf.Kafka.Messages;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Shared.Transport;
using Confluent.Kafka;

namespace Bptf.Kafka.Publishing;

/// <summary>
/// Publishes one export. Each event carries the export's id and its own sequence number, and the notice says how many
/// there are, so the Aggregators can tell that they have them all.
/// </summary>
/// <param name="room">Is held once for each batch that the brokers have yet to confirm.</param>
internal sealed class ExportWriter(
    KafkaConnection kafka, SemaphoreSlim room, string feed, string name, DateTimeOffset started) : IExportWriter
{
    private const int BatchEvents = 1024;

    private readonly string _exportId = ExportIds.New(feed, Path.GetFileName(name), started);
    private readonly Queue<Task<Acknowledgements>> _unconfirmed = [];
    private readonly Dictionary<int, OffsetRange> _offsets = [];
    private long _eventCount;
    private long _published;

    private string Topic => kafka.Options.EventsTopic;

    public async ValueTask WriteAsync(ReadOnlyMemory<CameoEvent> events, CancellationToken cancellation)
    {
        await kafka.Topics.RequireAsync(Topic, cancellation);
        for (var start = 0; start < events.Length; start += BatchEvents)
        {
            while (_unconfirmed.Count > 0 && _unconfirmed.Peek().IsCompleted)
            {
                await CollectOldestAsync();
            }

            var batch = events.Slice(start, Math.Min(BatchEvents, events.Length - start));
            await PublishAsync(batch, _eventCount, cancellation);
            _eventCount += batch.Length;
        }

        foreach (ref readonly var one in events.Span)
        {
            _published += one.Count;
        }
    }

    public async Task<Receipt> CompleteAsync(IReadOnlyList<Period> covers, CancellationToken cancellation)
    {
        while (_unconfirmed.Count > 0)
        {
            await CollectOldestAsync().WaitAsync(cancellation);
        }

        var notice = new ExportMessage
        {
            Version = EventMessage.Version,
            Feed = feed,
            Export = Path.GetFileName(name),
            Started = started,
            Covers = covers,
            Offsets = [.. _offsets.Values],
            ExportId = _exportId,
            EventCount = _eventCount,
        };
        await kafka.SendAsync(kafka.Options.ExportsTopic, new() { Value = notice.Encode() }, cancellation);
        return new(_published, Duplicates: null);
    }

    /// <summary>Hands a batch to the producer, and leaves the wait for the brokers to the background.</summary>
    private async Task PublishAsync(
        ReadOnlyMemory<CameoEvent> batch, long firstSequence, CancellationToken cancellation)
    {
        await room.WaitAsync(cancellation);
        var sending = SendAsync(batch, firstSequence, cancellation);
        _unconfirmed.Enqueue(ConfirmAsync(sending, () => SendAsync(batch, firstSequence, cancellation), cancellation));
        await sending;
    }

    private async Task<Acknowledgements> SendAsync(
        ReadOnlyMemory<CameoEvent> batch, long firstSequence, CancellationToken cancellation)
    {
        using var writer = new EventWriter(feed, _exportId);
        var message = new Message<byte[]?, byte[]?>();
        return await kafka.EnqueueAsync(Topic, batch.Length, MessageAt, cancellation);

        Message<byte[]?, byte[]?> MessageAt(int i)
        {
            message.Value = writer.Encode(batch.Span[i], firstSequence + i);
            return message;
        }
    }

    private async Task<Acknowledgements> ConfirmAsync(
        Task<Acknowledgements> sending, Func<Task<Acknowledgements>> sendAgain, CancellationToken cancellation)
    {
        try
        {
            return await kafka.ConfirmAsync(Topic, await sending, sendAgain, cancellation);
        }
        finally
        {
            room.Release();
        }
    }

    /// <summary>A batch that failed stays in the queue, so that the export can never be completed.</summary>
    private async Task CollectOldestAsync()
    {
        var confirmed = await _unconfirmed.Peek();
        _ = _unconfirmed.Dequeue();
        foreach (var range in confirmed.Offsets)
        {
            var known = _offsets.GetValueOrDefault(range.Partition, range);
            _offsets[range.Partition] =
                new(range.Partition, Math.Min(known.First, range.First), Math.Max(known.Last, range.Last));
        }
    }
}
