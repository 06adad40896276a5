using Bptf.Kafka.Messages;
using Bptf.Kafka.Positions;
using Bptf.Shared.Errors;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace Bptf.Kafka.Consuming;

/// <summary>Reads the partitions that the group gives this member, one intake at a time.</summary>
internal sealed partial class PartitionReader : IDisposable
{
    private readonly ConsumerContext _context;
    private readonly StorePositions _positions;
    private readonly ILogger _log;
    private readonly Dictionary<TopicPartition, AssignedPartition> _assigned = [];
    private readonly List<Gap> _gaps = [];

    // Messages come in long runs from one partition.
    private AssignedPartition? _current;

    public PartitionReader(ConsumerContext context, StorePositions positions)
    {
        _context = context;
        _positions = positions;
        _log = context.Log;
        var settings = context.Kafka.Clients.ConsumerSettings();

        // Where a log ends in a transaction's marker, or retention has emptied it, only its end shows how far it goes.
        settings.EnablePartitionEof = true;
        Client = context.Kafka.Clients.Consumer(new ConsumerBuilder<Ignore, object>(settings)
            .SetValueDeserializer(new MessageReader(context.Options))
            .SetPartitionsAssignedHandler((_, partitions) => Assign(partitions))
            .SetPartitionsRevokedHandler((_, partitions) => Revoke(partitions)));
    }

    public IConsumer<Ignore, object> Client { get; }

    /// <summary>Whether the group has given this member its share, which may be no partition at all.</summary>
    public bool HasJoined { get; private set; }

    /// <summary>Whether the last intake ended because nothing more came.</summary>
    public bool HasRunDry { get; private set; }

    public IReadOnlyCollection<AssignedPartition> Partitions => _assigned.Values;

    private TimeSpan Timeout => _context.Options.Timeout;

    public void Join() => Client.Subscribe([_context.Options.EventsTopic, _context.Options.ExportsTopic]);

    public UnsavedBatch ReadIntake(CancellationToken stopping)
    {
        var intake = new UnsavedBatch();
        var deadline = Environment.TickCount64 + (long)_context.Timing.Linger.TotalMilliseconds;
        HasRunDry = false;
        while (!intake.IsFull && Environment.TickCount64 < deadline && !stopping.IsCancellationRequested)
        {
            var result = Poll();
            if (result is null)
            {
                HasRunDry = true;
                break;
            }

            Take(result, intake);
        }

        FindExpired(intake);
        foreach (var partition in Partitions)
        {
            if (partition.Read is { } read)
            {
                intake.Reached.Add((partition, read));
            }
        }

        return intake;
    }

    public void Dispose() => _context.Kafka.Clients.Close(Client);

    /// <returns>Where to begin in each partition.</returns>
    private List<TopicPartitionOffset> Assign(List<TopicPartition> partitions)
    {
        var points = _positions.Ask(Client, [.. _positions.AskPartitions().Union(partitions)]);
        foreach (var name in partitions)
        {
            var start = points[name];
            _assigned[name] = new(name, start, _context.Time.GetTimestamp());
            if (start.IsBehindGroup)
            {
                LogBehind(name.Topic, name.Partition, start.Stored, start.Committed);
            }
        }

        _current = null;
        HasJoined = true;
        return partitions.ConvertAll(name => new TopicPartitionOffset(name, points[name].Offset));
    }

    private void Revoke(List<TopicPartitionOffset> partitions)
    {
        partitions.ForEach(revoked => _assigned.Remove(revoked.TopicPartition));
        _current = null;
        HasJoined = false;
    }

    private ConsumeResult<Ignore, object>? Poll()
    {
        try
        {
            return Client.Consume(_context.Timing.Pause);
        }
        catch (ConsumeException error) when (error.Error.Code is ErrorCode.TopicAuthorizationFailed)
        {
            var topics = $"{_context.Options.EventsTopic} and {_context.Options.ExportsTopic}";
            throw new BptfException($"Kafka does not let {topics} be read: {_context.Kafka.Clients.Explain(error)}.");
        }
        catch (ConsumeException error) when (!error.Error.IsFatal && !IsRefusalByGroup(error.Error))
        {
            _context.Kafka.Clients.Warn(error.Error);
            return null;
        }

        static bool IsRefusalByGroup(Error error) => error.Code
            is ErrorCode.GroupAuthorizationFailed or ErrorCode.InvalidSessionTimeout
            or ErrorCode.InconsistentGroupProtocol;
    }

    private void Take(ConsumeResult<Ignore, object> result, UnsavedBatch intake)
    {
        if (_current is null || _current.Name.Partition != result.Partition || _current.Name.Topic != result.Topic)
        {
            _current = _assigned[result.TopicPartition];
        }

        var offset = result.Offset.Value;
        if (offset != _current.Read)
        {
            NoteJump(_current, offset);
        }

        _current.SilentSince = null;
        if (result.IsPartitionEOF)
        {
            _current.Read = offset;
            return;
        }

        _current.Read = offset + 1;
        var timestamp = result.Message.Timestamp.UnixTimestampMs;
        switch (result.Message.Value)
        {
            case EventMessage message:
                intake.Add(message, result.Partition, offset, timestamp);
                break;
            case ExportMessage export:
                _current.Notices.Add(new(export, result.TopicPartitionOffset, timestamp, _context.Time.GetTimestamp()));
                break;
            case DeadLetter letter:
                intake.Letters.Add((result.TopicPartitionOffset, letter));
                break;
        }
    }

    private void NoteJump(AssignedPartition partition, long offset)
    {
        var expected = partition.Read ?? partition.Start.Offset;
        if (offset < expected)
        {
            LogWentBack(partition.Name.Topic, partition.Name.Partition, expected, offset);
            return;
        }

        // A replay may begin before offsets that have expired since the store read them.
        var first = partition.Read ?? partition.Start.Stored;
        if (first < offset)
        {
            _gaps.Add(new(partition.Name, first, offset));
        }
    }

    /// <summary>Offsets also skip over transactions' markers, so only those below the log's start are lost.</summary>
    private void FindExpired(UnsavedBatch intake)
    {
        foreach (var gaps in _gaps.GroupBy(gap => gap.Partition))
        {
            var partition = gaps.Key;
            var logStart = Client.Ends(partition, Timeout).Low.Value;
            foreach (var gap in gaps.Where(gap => gap.From < logStart))
            {
                var last = Math.Min(gap.To, logStart) - 1;
                intake.Expired.Add((partition.Topic, new(partition.Partition, gap.From, last)));
            }
        }

        _gaps.Clear();
    }

    [LoggerMessage(
        LogLevel.Warning,
        "{Topic} partition {Partition} went back from offset {From} to {To}: the topic was deleted, or its log was " +
        "cut. Exports that lost events by it will be reported.")]
    private partial void LogWentBack(string topic, int partition, long from, long to);

    [LoggerMessage(
        LogLevel.Warning,
        "The store has read {Topic} partition {Partition} up to offset {Stored}, and its group up to {Committed}: it " +
        "is new or restored, or another store has used the group. It catches up from its own offset.")]
    private partial void LogBehind(string topic, int partition, long stored, long? committed);

    /// <summary>Offsets that brought no message.</summary>
    /// <param name="To">The offset after the gap.</param>
    private sealed record Gap(TopicPartition Partition, long From, long To);
}
