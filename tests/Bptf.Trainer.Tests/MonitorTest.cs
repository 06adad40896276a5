using System.Text.Json;
using Bptf.Shared.Alerts;
using Bptf.Shared.Labels;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Tests.Support;
using Bptf.Trainer.Fitting.Refits;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Stories.Backtests;
using Microsoft.Extensions.Logging.Testing;
using Microsoft.Extensions.Time.Testing;

namespace Bptf.Tests.Trainer;

/// <summary>An empty store, with one small daily monitor and a fake clock.</summary>
public abstract class MonitorTest : IDisposable
{
    private readonly TempFolder _folder = new();

    protected MonitorTest() => Store = Store.OpenOrCreate(_folder["store"], new() { Syncs = false });

    protected Store Store { get; }

    protected MonitorOptions Options { get; } = new() { Components = 12, Window = 40 };

    protected FakeTimeProvider Clock { get; set; } = new(World.Day(1000).UtcStart());

    protected FakeLogger Log { get; } = new();

    protected EventMonitor Monitor => new("watch", World.Feed, Options);

    protected MonitorState State => Store.Monitors.ReadState("watch")!;

    protected List<AlertTransition> Journal => [.. Store.Journal.Read(State)];

    public void Dispose()
    {
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static bool Names(Alert alert, int one, int other) =>
        alert.Pairs.Select(Pair.Of).Contains(new(World.Country(one), World.Country(other)));

    protected static string Text(object value) => JsonSerializer.Serialize(value, Bptf.Shared.Json.Options);

    protected static List<Alert> Warnings(IEnumerable<Alert> alerts) =>
        [.. alerts.Where(a => a.Kind == AlertKind.Surge)];

    protected Task<RefitReport> RefitAsync(int? until = null, bool cold = false) =>
        new Refitter(Store, Clock, Log).RunAsync(Monitor, new(until is { } day ? World.Day(day) : null, cold), default);

    protected Task<BacktestReport> BacktestAsync(int warmup, params Crisis[] crises) =>
        BacktestAsync(new BacktestRequest(warmup) { Crises = crises });

    protected Task<BacktestReport> BacktestAsync(BacktestRequest request) =>
        Backtest.RunAsync(Store, Monitor, request, default);
}
