using System.Text;
using Bptf.Aggregator;
using Bptf.Kafka;
using Bptf.Kafka.Consuming;
using Bptf.Kafka.Messages;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Confluent.Kafka;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;

namespace Bptf.Tests.Kafka;

/// <summary>A publisher, an Aggregator and a store in this process, with topics of their own.</summary>
internal sealed class KafkaRig : IAsyncDisposable
{
    public const string Feed = "feed";
    public static readonly DateOnly Day = new(2025, 6, 13);

    private readonly Broker _broker;
    private readonly TempFolder _folder = new();
    private readonly FakeLoggerProvider _log = new();
    private readonly LoggerFactory _logs;
    private CancellationTokenSource _stopping = new();
    private Task _consuming = Task.CompletedTask;
    private DateTimeOffset _started;

    public KafkaRig(Broker broker, int partitions = 3)
    {
        _broker = broker;
        _logs = new([_log], new LoggerFilterOptions { MinLevel = LogLevel.Information });
        Options = broker.NewOptions(partitions);
        Store = Store.OpenOrCreate(_folder.Path, Disk);
        Kafka = new(Options, _logs);
    }

    public KafkaOptions Options { get; }

    public KafkaConnection Kafka { get; private set; }

    public FailingDisk Disk { get; } = new();

    public Store Store { get; }

    public ConsumerTiming Timing { get; set; } = new()
    {
        Pause = TimeSpan.FromMilliseconds(30),
        LagInterval = TimeSpan.FromMilliseconds(100),
        NoticePatience = TimeSpan.FromMilliseconds(200),
        FirstRetryDelay = TimeSpan.FromMilliseconds(100),
        LongestRetryDelay = TimeSpan.FromMilliseconds(400),
    };

    public string Log => string.Join('\n', _log.Collector.GetSnapshot());

    public ConsumerReport? Report => Store.Reports<ConsumerReport>().SingleOrDefault();

    public bool IsReady => Kafka.CheckHealthAsync(new(), default).Result.Status == HealthStatus.Healthy;

    public IEnumerable<DateOnly> CoveredDays => Store.Coverage.Read(Feed).Days;

    public static byte[] EventOn(DateOnly day, int id) => Encoding.UTF8.GetBytes(
        $$"""{"version":1,"feed":"feed","id":{{id}},"date":"{{day.Iso()}}","sender":"FRA","receiver":"DEU","code":"04"}""");

    /// <summary>A notice as version 1.0 writes it.</summary>
    public static ExportMessage NoticeOf(DateOnly day, params OffsetRange[] offsets) => new()
    {
        Version = 1,
        Feed = Feed,
        Export = day.Iso(),
        Started = DateTimeOffset.UtcNow,
        Covers = [Period.OfDays(day, day)],
        Offsets = offsets,
    };

    public void Start()
    {
        var log = _logs.CreateLogger<KafkaConsumer>();
        var consumer = new KafkaConsumer(Kafka, Store, TimeProvider.System, log) { Timing = Timing };
        _started = DateTimeOffset.UtcNow;
        _consuming = consumer.RunAsync(new ShardWriter(Store), _stopping.Token);
    }

    public async Task StopAsync()
    {
        await _stopping.CancelAsync();
        await _consuming.WaitAsync(TimeSpan.FromMinutes(1));
        _stopping.Dispose();
        _stopping = new();
    }

    /// <summary>Waits for a report of nothing left to read. Publish before the start, or it may be too early.</summary>
    public Task CaughtUpAsync() =>
        Wait.UntilAsync(() => Report is { Lag: 0, Problem: null } report && report.Time >= _started);

    public async Task<long> TotalAsync() => (await Store.AllCountsAsync(Feed)).Sum(cell => cell.Count);

    public async Task PublishAsync(DateOnly day, int events)
    {
        var export = new KafkaPublisher(Kafka, TimeProvider.System).Begin(Feed, day.Iso());
        CameoEvent[] all =
            [.. Enumerable.Range(0, events).Select(id => StoreFilling.Event(id, day.Iso(), "FRA", "DEU", "04"))];
        await export.WriteAsync(all, default);
        await export.CompleteAsync([Period.OfDays(day, day)], default);
    }

    public Task SendAsync(string topic, byte[] message) => Kafka.SendAsync(topic, new() { Value = message }, default);

    public Task SendAsync(ExportMessage notice) => SendAsync(Options.ExportsTopic, notice.Encode());

    public async Task<List<TopicPartition>> EventPartitionsAsync()
    {
        await Kafka.Topics.RequireAsync(Options.EventsTopic, default);
        return Kafka.Topics.PartitionsOf(Options.EventsTopic);
    }

    public IAdminClient Admin() => new DependentAdminClientBuilder(Kafka.Producer.Handle).Build();

    public IConsumer<Ignore, Ignore> Consumer() =>
        Kafka.Clients.Consumer(new ConsumerBuilder<Ignore, Ignore>(Kafka.Clients.ConsumerSettings()));

    /// <summary>Removes every event, as retention would.</summary>
    public async Task ExpireEventsAsync()
    {
        var partitions = await EventPartitionsAsync();
        if (_broker.Mock is { } mock)
        {
            using var consumer = Consumer();
            partitions.ForEach(one => mock.DeleteRecords(one, consumer.Ends(one, Options.Timeout).High));
            return;
        }

        using var admin = Admin();
        await admin.DeleteRecordsAsync(partitions.Select(one => new TopicPartitionOffset(one, Offset.End)));
    }

    /// <summary>Deletes the events topic and makes it again, so that its offsets start from 0.</summary>
    public async Task RecreateEventsTopicAsync()
    {
        if (_broker.Mock is { } mock)
        {
            mock.DeleteTopic(Options.EventsTopic);
            mock.CreateTopic(Options.EventsTopic, Options.Partitions);
        }
        else
        {
            using var admin = Admin();
            await admin.DeleteTopicsAsync([Options.EventsTopic], new() { OperationTimeout = Options.Timeout });
        }

        Reconnect();
        await Kafka.Topics.RequireAsync(Options.EventsTopic, default);
    }

    /// <summary>Starts again with a new producer, as a new process would.</summary>
    public void Reconnect()
    {
        Kafka.Dispose();
        Kafka = new(Options, _logs);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        if (TestContext.Current.TestState?.Result == TestResult.Failed)
        {
            TestContext.Current.TestOutputHelper!.WriteLine(Log);
        }

        _stopping.Dispose();
        Kafka.Dispose();
        _logs.Dispose();
        _log.Dispose();
        _folder.Dispose();
    }
}
