using Bptf.Kafka.Losses;
using Bptf.Kafka.Positions;
using Bptf.Shared.Errors;
using Confluent.Kafka;

namespace Bptf.Kafka.Consuming;

/// <summary>
/// One membership of the consumer group. Each round reads an intake while the one before is stored, settles the
/// notices whose events are in, and commits what is durable.
/// </summary>
internal sealed class GroupMember(ConsumerContext context, StorePositions positions, LagWatcher lag) : IDisposable
{
    private readonly PartitionReader _reader = new(context, positions);
    private readonly SplitGroupCheck _splitGroup = new(context, positions);
    private readonly DeadLetters _deadLetters = new(context);
    private readonly ArrivalWriter _arrivals = new(context);
    private readonly LossLog _losses = new(context);
    private NoticeChecker? _notices;

    /// <summary>The write that is under way, which ends with the intake that it has made durable.</summary>
    private Task<UnsavedBatch> _storing = Task.FromResult(new UnsavedBatch());

    private KafkaOptions Options => context.Options;

    /// <param name="givingUp">Follows <paramref name="stopping"/> after a while, and ends waits for brokers.</param>
    public void Run(CancellationToken stopping, CancellationToken givingUp)
    {
        _reader.Join();
        while (!stopping.IsCancellationRequested)
        {
            var intake = _reader.ReadIntake(stopping);
            AwaitStored();
            _storing = Task.Run(() => StoreAsync(intake, givingUp), CancellationToken.None);
            SettleNotices(givingUp);
            if (lag.Latest is { } position && _reader.HasJoined)
            {
                if (_reader.Partitions.Any(partition => partition.IsOutdatedBy(position)))
                {
                    // The next member begins at the store's positions.
                    return;
                }

                _splitGroup.Run(position, isOwn: name => _reader.Partitions.Any(own => own.Name == name));
            }

            var hasCommitted = TryCommit();
            ThrowIfSilent();
            if (hasCommitted && _reader.HasJoined && _reader.Partitions.All(one => one.Stored is not null))
            {
                context.Health.NoteProgress();
            }
        }

        AwaitStored();
        SettleNotices(givingUp);
        TryCommit();
    }

    public void Dispose()
    {
        // After a failure a write may still be under way, and the next member must not run beside it.
        Task.WaitAny(_storing);
        _reader.Dispose();
    }

    private Dictionary<int, long> AskEventOffsets() => positions.Ask(_reader.Client, positions.AskPartitions())
        .Where(one => one.Key.Topic == Options.EventsTopic)
        .ToDictionary(one => one.Key.Partition.Value, one => one.Value.Offset);

    private async Task<UnsavedBatch> StoreAsync(UnsavedBatch intake, CancellationToken givingUp)
    {
        intake.Expired.ForEach(loss => _losses.RecordExpired(loss.Topic, loss.Offsets));
        await context.Sink.StoreAsync(intake.Batches, CancellationToken.None);
        _arrivals.Add(intake.Arrivals);
        await _deadLetters.KeepAsync(intake.Letters, givingUp);
        return intake;
    }

    private void AwaitStored()
    {
        var stored = _storing.GetAwaiter().GetResult();
        foreach (var (partition, read) in stored.Reached)
        {
            partition.Stored = read;
        }
    }

    private void SettleNotices(CancellationToken givingUp)
    {
        if (_reader.Partitions.Count == 0)
        {
            return;
        }

        // This precedes the first commit. Before joining, a group that denies this user would only let it time out.
        _notices ??= new(context, ArrivalStart.ReadOrCreate(context, AskEventOffsets), _deadLetters);
        var position = lag.Latest;
        var waiting = _reader.Partitions.SelectMany(partition => partition.Notices).ToList();
        if (waiting.Count > 0)
        {
            _notices.SettleAsync(waiting, position, givingUp).GetAwaiter().GetResult();
            foreach (var partition in _reader.Partitions)
            {
                partition.Notices.RemoveAll(notice => notice.IsSettled);
            }
        }
        else if (position is not null && _reader.Partitions.Any(own => own.Name.Topic == Options.ExportsTopic))
        {
            _notices.CheckWhileIdle(position);
        }
    }

    /// <returns>Whether all that is durable is now committed.</returns>
    private bool TryCommit()
    {
        var moved = _reader.Partitions.Where(partition => partition.Committable != partition.Committed).ToList();
        if (moved.Count == 0)
        {
            return true;
        }

        moved.ForEach(positions.Save);
        try
        {
            _reader.Client.Commit(moved.Select(one => new TopicPartitionOffset(one.Name, one.Committable)));
        }
        catch (KafkaException error) when (!error.Error.IsFatal)
        {
            // A commit that fails in a rebalance or an outage is made again in the next round.
            var isRebalancing = error.Error.Code
                is ErrorCode.RebalanceInProgress or ErrorCode.IllegalGeneration or ErrorCode.UnknownMemberId;
            if (!isRebalancing)
            {
                context.Kafka.Clients.Warn(error.Error);
            }

            return false;
        }

        moved.ForEach(partition => partition.NoteCommit(context.Time.GetTimestamp()));
        if (_reader.HasRunDry)
        {
            // The lag has probably just reached 0, which the Trainer and notices without a count wait for.
            lag.MeasureSoon();
        }

        return true;
    }

    /// <summary>Fails where a partition holds messages and brings none, so that a new client is tried.</summary>
    private void ThrowIfSilent()
    {
        if (!_reader.HasRunDry || lag.Latest is not { } position)
        {
            return;
        }

        foreach (var partition in _reader.Partitions)
        {
            var end = position.Partitions.GetValueOrDefault(partition.Name)?.End;
            if (end is null || partition.Read >= end)
            {
                partition.SilentSince = null;
                continue;
            }

            partition.SilentSince ??= position.Timestamp;
            var silentFor = context.Time.GetElapsedTime(partition.SilentSince.Value, position.Timestamp);
            if (silentFor < context.Timing.StallLimit)
            {
                continue;
            }

            // This client's end of a log is where an open transaction begins, and it is right to wait there.
            var readableEnd = _reader.Client.Ends(partition.Name, Options.Timeout).High.Value;
            if (partition.Read is null || partition.Read < readableEnd)
            {
                throw new BptfException(
                    $"Partition {partition.Name.Partition.Value} of {partition.Name.Topic} holds messages, " +
                    $"but brings none. {context.Kafka.Clients.LastProblem}".TrimEnd());
            }

            partition.SilentSince = null;
        }
    }
}
