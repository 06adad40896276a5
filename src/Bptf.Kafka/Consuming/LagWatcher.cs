using Bptf.Kafka.Losses;
using Bptf.Kafka.Positions;
using Bptf.Storage.Status;
using Confluent.Kafka;

namespace Bptf.Kafka.Consuming;

/// <summary>
/// Asks the brokers how far the group has come, and reports it. It has a thread and a client of its own, so it goes
/// on while the Aggregator fails, and the Aggregator reads on while a broker keeps it waiting.
/// </summary>
internal sealed class LagWatcher(ConsumerContext context, StorePositions positions)
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMinutes(1);

    private readonly Lock _reporting = new();
    private readonly LossFiles _losses = new(context.Store);
    private IConsumer<Ignore, Ignore>? _probe;
    private ConsumerReport? _reported;
    private volatile GroupPosition? _latest;
    private volatile bool _isMeasured;
    private volatile bool _isAwaited;

    /// <summary>The last measurement that succeeded.</summary>
    public GroupPosition? Latest => _latest;

    private KafkaConnection Kafka => context.Kafka;

    private KafkaOptions Options => context.Options;

    /// <summary>Has the next measurement made without the usual wait.</summary>
    public void MeasureSoon() => _isAwaited = true;

    public void Run(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            _isAwaited = false;
            _isMeasured = TryMeasure(stopping);
            if (!stopping.IsCancellationRequested)
            {
                Report();
            }

            WaitUntilDue(stopping);
        }

        DropProbe();
    }

    public void Report()
    {
        using var turn = _reporting.EnterScope();
        var problem = context.Health.Problem;
        KafkaMetrics.Lag.Record(_isMeasured ? _latest!.Lag : double.NaN);
        KafkaMetrics.Stalled.Record(problem is null ? 0 : 1);
        try
        {
            var lost = _losses.CountMessages();
            KafkaMetrics.Lost.Record(lost);
            WriteIfNew(new(Options.Group, context.Time.GetUtcNow(), _latest?.Lag ?? 0, lost, problem));
        }
        catch (Exception error) when (KafkaConsumer.MayPass(error))
        {
            // The metrics are out, and the Aggregator's own writes report a store that fails.
        }
    }

    private void WaitUntilDue(CancellationToken stopping)
    {
        var since = context.Time.GetTimestamp();
        do
        {
            stopping.WaitHandle.WaitOne(context.Timing.Pause);
        }
        while (!_isAwaited
            && !stopping.IsCancellationRequested
            && context.Time.GetElapsedTime(since) < context.Timing.LagInterval);
    }

    private bool TryMeasure(CancellationToken stopping)
    {
        try
        {
            _latest = Measure(stopping);
            new ReplacedTopics(context).ForgetIfCaughtUp(_latest);
            context.Health.NoteMeasurement();
            return true;
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            return false;
        }
        catch (Exception error) when (KafkaConsumer.MayPass(error))
        {
            context.Health.NoteMeasurementFailure(Kafka.Clients.Explain(error));

            // A client goes on asking the leader that it remembers. A new one looks the leaders up.
            DropProbe();
            return false;
        }
    }

    private GroupPosition Measure(CancellationToken stopping)
    {
        var timestamp = context.Time.GetTimestamp();
        foreach (var topic in new[] { Options.EventsTopic, Options.ExportsTopic })
        {
            Kafka.Topics.RequireAsync(topic, stopping).GetAwaiter().GetResult();
        }

        var partitions = positions.AskPartitions();
        if (partitions.Count != _latest?.Partitions.Count)
        {
            // The client would wait in vain for the leader of a partition that it has not heard of.
            DropProbe();
        }

        // Commits are read before ends, so that no commit in a sound log seems to lie beyond its end.
        _probe ??= NewProbe();
        var measured = new Dictionary<TopicPartition, PartitionPosition>();
        foreach (var (partition, resume) in positions.Ask(_probe, partitions))
        {
            stopping.ThrowIfCancellationRequested();
            var ends = _probe.Ends(partition, Options.Timeout);
            measured[partition] = new(ends.Low, ends.High, resume);
        }

        return new(timestamp, measured);
    }

    /// <summary>
    /// A consumer that joins no group. The admin client's ListOffsets, which would do the same, crashes the process on
    /// an answer that it does not expect.
    /// </summary>
    private IConsumer<Ignore, Ignore> NewProbe()
    {
        var settings = Kafka.Clients.ConsumerSettings();

        // Otherwise a log seems to end where another producer's open transaction begins.
        settings.IsolationLevel = IsolationLevel.ReadUncommitted;
        return Kafka.Clients.Consumer(new ConsumerBuilder<Ignore, Ignore>(settings));
    }

    private void DropProbe()
    {
        if (_probe is not null)
        {
            Kafka.Clients.Close(_probe);
            _probe = null;
        }
    }

    private void WriteIfNew(ConsumerReport report)
    {
        var isRepeat = _reported is not null
            && report with { Time = _reported.Time } == _reported
            && report.Time - _reported.Time < ReportInterval;
        if (!isRepeat)
        {
            context.Store.Report("group", report);
            _reported = report;
        }
    }
}
