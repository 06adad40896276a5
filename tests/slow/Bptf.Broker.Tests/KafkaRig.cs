using System.Text;
using Bptf.Aggregator;
using Bptf.Delivery;
using Bptf.Delivery.Receivers.Kafka;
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

    /// <param name="shared">The topics and the group of another rig.</param>
    public KafkaRig(Broker broker, int partitions = 3, KafkaOptions? shared = null)
    {
        _broker = broker;
        _logs = new([_log], new LoggerFilterOptions { MinLevel = LogLevel.Information });
        Options = shared ?? broker.NewOptions(partitions);
        Store = Store.OpenOrCreate(_folder["store"], Disk);
        Kafka = new(Options, _logs);
    }

    public KafkaOptions Options { get; }

    public KafkaConnection Kafka { get; private set; }

    public FailingDisk Disk { get; } = new();

    public Task Consuming => _consuming;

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

    public ConsumerReport? Report => Store.ReadReports<ConsumerReport>().MaxBy(report => report.Time);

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
        var consuming = _consuming;
        _consuming = Task.CompletedTask;
        await consuming.WaitAsync(TimeSpan.FromMinutes(1));
        _stopping.Dispose();
        _stopping = new();
    }

    /// <summary>Waits for a report of nothing left to read. Publish before the start, or it may be too early.</summary>
    public Task CaughtUpAsync() =>
        Wait.UntilAsync(() => Report is { Lag: 0, Problem: null } report && report.Time >= _started);

    public async Task<long> TotalAsync() => (await Store.AllCountsAsync(Feed)).Sum(cell => cell.Count);

    public Task PublishAsync(DateOnly day, int events) => PublishAsync(
        day, [.. Enumerable.Range(0, events).Select(id => StoreFilling.Event(id, day.Iso(), "FRA", "DEU", "04"))]);

    public async Task PublishAsync(DateOnly day, CameoEvent[] events)
    {
        var export = new KafkaPublisher(Kafka, TimeProvider.System).Begin(Feed, day.Iso());
        await export.WriteAsync(events, default);
        await export.CompleteAsync([Period.OfDays(day, day)], default);
    }

    /// <summary>Delivers as a process would that has just started.</summary>
    public async Task<DeliveryReport> DeliverAsync(CancellationToken cancellation = default)
    {
        using var delivery = NewDelivery();
        return Assert.Single(await delivery.DeliverPendingAsync(cancellation));
    }

    public AlertDelivery NewDelivery() => new(
        Store, new() { File = "" }, TimeProvider.System, _logs, [new KafkaReceiver(Kafka, TimeProvider.System)]);

    public void Backup() => StoreCopy.Make(Store.Root, _folder["backup"]);

    public void Restore() => StoreCopy.Make(_folder["backup"], Store.Root);

    public void EmptyStore()
    {
        Directory.Delete(Store.Root, recursive: true);
        Store.OpenOrCreate(Store.Root);
    }

    /// <summary>Leaves the report by which an Aggregator of version 1.0 or 1.1 is known.</summary>
    public void ReportAsOlderVersion() =>
        Store.Report("aggregators", new ConsumerReport(Options.Group, DateTimeOffset.UtcNow, 0, 0));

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

    /// <summary>Deletes a topic and makes it again, so that its offsets start from 0.</summary>
    /// <param name="reconnect">False where the producer is to go on, as that of a running service does.</param>
    public async Task RecreateAsync(string topic, bool reconnect = true)
    {
        await Kafka.Topics.RequireAsync(topic, default);
        if (_broker.Mock is { } mock)
        {
            mock.DeleteTopic(topic);
            mock.CreateTopic(topic, topic == Options.EventsTopic ? Options.Partitions : 1);
        }
        else
        {
            using var admin = Admin();
            var id = Kafka.TopicIds.Of(topic);
            await admin.DeleteTopicsAsync([topic], new() { OperationTimeout = Options.Timeout });
            await Wait.UntilAsync(() => Record.Exception(() => Assert.Equal(id, Kafka.TopicIds.Of(topic))) is not null);
        }

        if (reconnect)
        {
            Reconnect();
            await Kafka.Topics.RequireAsync(topic, default);
        }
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
