using Bptf.Aggregator;
using Bptf.Ingestor.Pulling;
using Bptf.Ingestor.Pulling.Downloads;
using Bptf.Ingestor.Pulling.Sources;
using Bptf.Shared.Alerts;
using Bptf.Shared.Http;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;
using Bptf.Tests.Ingestor.Pulling;
using Bptf.Tests.Support;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Scheduling;
using Microsoft.Extensions.Logging.Testing;
using Microsoft.Extensions.Time.Testing;

namespace Bptf.Tests.Live;

/// <summary>An Ingestor, an Aggregator and a Trainer on one fake clock, before a publisher on loopback.</summary>
internal sealed class LiveRig : IAsyncDisposable
{
    public static readonly DateTimeOffset Start = new(2025, 7, 1, 12, 1, 0, default);

    private readonly CancellationTokenSource _stopping = new();
    private readonly InProcessTransport _transport = new();
    private readonly Task _aggregating;
    private readonly string _source;
    private Puller? _puller;
    private ScheduledSource? _ingestor;
    private RefitSchedule? _trainer;

    /// <param name="source">gdelt1, gdelt2 or folder.</param>
    public LiveRig(string source = "gdelt1")
    {
        _source = source;
        Store = Store.OpenOrCreate(Folder["store"]);
        Broker = new(new ShardWriter(Store));
        _aggregating = _transport.RunAsync(Broker, _stopping.Token);
        News = source == "gdelt2" ? new(isDaily: false, rows: 3) : new(isDaily: true, rows: 200);
        News.PublishUpTo(source == "gdelt2" ? Start : Start.AddDays(-2));
        Server.Generate = News.Serve;
        Sources.Gdelt1.BaseUrl = Sources.Gdelt2.BaseUrl = Server.Url;
        Sources.Gdelt1.Days = 24;
        Sources.Folder.Path = Folder["inbox"];
        Monitors["watch"] = new() { Components = 4 };
    }

    public TempFolder Folder { get; } = new();

    public Store Store { get; }

    public StandIn Server { get; } = new();

    public Newsroom News { get; }

    public HeldEvents Broker { get; }

    public FakeTimeProvider Clock { get; } = new ShortWaitsAreReal(Start);

    public SourcesOptions Sources { get; } = new() { RetryDelay = TimeSpan.FromMilliseconds(1), Retries = 1 };

    public Dictionary<string, MonitorOptions> Monitors { get; } = [];

    public FakeLogger<RefitSchedule> Log { get; } = new();

    public Proxy Proxy { get; set; } = new(new System.Net.WebProxy());

    public DateTimeOffset Now => Clock.GetUtcNow();

    public MonitorState? State => Store.Monitors.ReadState("watch");

    public PullReport Pull => Assert.Single(Store.ReadReports<PullReport>());

    public List<AlertTransition> Journal =>
        [.. Store.Monitors.ReadStates().SelectMany(state => Store.Journal.Read(state))];

    public bool ClashHasFired => Journal.Exists(IsClash);

    public int Refits => State?.LastRefit is { } refit ? int.Parse(refit.Model[..8], provider: null) : 0;

    public List<string> Logged => [.. Log.Collector.GetSnapshot().Select(record => record.Message)];

    public static bool IsClash(AlertTransition transition) =>
        transition is { Kind: TransitionKind.Fired, Alert: { Kind: AlertKind.Surge, Pairs: [var lead, ..] } }
        && lead.Select(actor => actor.Code).Order().SequenceEqual(["CHL", "PER"]);

    public Task<StoreStatus> StatusAsync() => new StatusReader(Store, Clock).ReadAsync();

    /// <summary>Forgets all that the workers hold in memory.</summary>
    public void Restart()
    {
        _ingestor = null;
        _trainer = null;
    }

    public Task PullIfDueAsync(CancellationToken stopping = default)
    {
        _puller ??= new(Store, _transport, Sources, Clock) { Connection = new PublisherConnection(Proxy) };
        if (_ingestor is null)
        {
            var source = _source == PullReport.Folder
                ? new FolderSource(Sources.Folder, Clock)
                : Puller.Publishers(Sources, Clock).Single(one => one.Name == _source);
            _ingestor = new(source, _puller, Store, Clock, Log);
        }

        return _ingestor.PullIfDueAsync(stopping);
    }

    /// <summary>Lets time pass for the Trainer alone.</summary>
    public async Task TrainAsync(double seconds)
    {
        _trainer ??= new(Store, new(Store, Monitors), Clock, Log);
        for (var end = Now.AddSeconds(seconds); Now < end; Clock.Advance(TrainerTiming.Tick))
        {
            await _trainer.TickAsync(default);
        }
    }

    /// <summary>Lets time pass for all. The Trainer goes first, which is the harder order after downtime.</summary>
    public async Task RunAsync(double seconds)
    {
        for (var end = Now.AddSeconds(seconds); Now < end;)
        {
            await TrainAsync(TrainerTiming.Tick.TotalSeconds);
            await PullIfDueAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await _aggregating;
        _stopping.Dispose();
        _puller?.Dispose();
        await Server.DisposeAsync();
        Folder.Dispose();
    }

    /// <summary>The pauses between retries pass by themselves. Timeouts wait for a test to move the clock.</summary>
    private sealed class ShortWaitsAreReal(DateTimeOffset start) : FakeTimeProvider(start)
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            dueTime >= TimeSpan.Zero && dueTime < TimeSpan.FromSeconds(1)
                ? System.CreateTimer(callback, state, dueTime, period)
                : base.CreateTimer(callback, state, dueTime, period);
    }
}
