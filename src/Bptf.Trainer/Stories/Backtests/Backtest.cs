using System.Diagnostics;
using System.Threading.Channels;
using Bptf.Model;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Trainer.Fitting;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Stories.Alerts;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Backtests;

/// <summary>
/// Replays a monitor over history. Each refit sees nothing later than itself, and nothing is stored or sent.
/// </summary>
public sealed class Backtest
{
    private readonly BacktestRun _withModel = new();
    private readonly BacktestRun _baseline = new();
    private readonly ComponentIds _ids = new(0);
    private FittedModel? _model;
    private Window? _window;

    private Backtest()
    {
    }

    public static async Task<BacktestReport> RunAsync(
        Store store, EventMonitor monitor, BacktestRequest request, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        var replay = new Replay(store, monitor.Definition, request.Warmup, request.Every);
        var backtest = new Backtest();
        await backtest.FollowAsync(replay, request.Progress, cancellation);
        if (backtest._withModel.Steps.Count == 0)
        {
            throw new BptfException(
                $"A warm-up of {request.Warmup} leaves nothing to test: " +
                $"the feed has {replay.StepsSeen} steps with events.");
        }

        if (request.Every is not null && !replay.SawPublicationTimes)
        {
            throw new BptfException(
                $"No event of {monitor.Definition.Feed} says when it was published. Only GDELT's exports do, and " +
                "version 1.0 did not keep it: ingest them into a new store, or leave out --as-published.");
        }

        var calendar = monitor.Definition.Calendar;
        return new(
            monitor.Name,
            Math.Round(Stopwatch.GetElapsedTime(started).TotalSeconds, 3),
            Scorecard.Of(backtest._withModel, request, calendar),
            Scorecard.Of(backtest._baseline, request, calendar),
            backtest._withModel.Steps,
            backtest._model is { } model ? StandingRelations.Of(model, backtest._window!, []) : [],
            backtest._withModel.Fired)
        {
            Limit = backtest._withModel.State.Limit,
        };
    }

    /// <summary>Reads and sorts the next window's tensor while this one's is fitted.</summary>
    private static async Task PrepareAsync(
        Replay replay, ChannelWriter<(ReplayedWindow, CountTensor?)> ready, CancellationToken cancellation)
    {
        try
        {
            await foreach (var replayed in replay.WindowsAsync(cancellation))
            {
                var steps = replayed.Window.Steps;
                var tensor = replayed.Window.Shortfall is null ? new EventTensor(steps).Build(steps) : null;
                await ready.WriteAsync((replayed, tensor), cancellation);
            }
        }
        finally
        {
            ready.Complete();
        }
    }

    private async Task FollowAsync(Replay replay, Action<double>? progress, CancellationToken cancellation)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var ready = Channel.CreateBounded<(ReplayedWindow, CountTensor?)>(1);
        var preparing = Task.Run(() => PrepareAsync(replay, ready.Writer, stopping.Token), stopping.Token);
        try
        {
            await foreach (var (replayed, tensor) in ready.Reader.ReadAllAsync(cancellation))
            {
                await ExamineAsync(replayed, tensor, cancellation);
                progress?.Invoke(replay.ShareDone);
            }

            await preparing;
        }
        finally
        {
            await stopping.CancelAsync();
        }
    }

    /// <param name="tensor">Null where the window is too short to fit.</param>
    private async Task ExamineAsync(ReplayedWindow replayed, CountTensor? tensor, CancellationToken cancellation)
    {
        if (tensor is null)
        {
            _withModel.Add(replayed, _withModel.State, new(replayed.Step, _withModel.State.Firing));
            _baseline.Add(replayed, _baseline.State, new(replayed.Step, _baseline.State.Firing));
            return;
        }

        var window = replayed.Window;
        window.ThinOldReports();
        var histories = new Histories(window, _withModel.State.FirstToExamine(window));
        var fitting = Task.Run(
            () => FittedModel.Of(window, _model?.Posterior, _ids, new(Tensor: tensor), cancellation), cancellation);

        // What takes no component's id need not wait for the fit.
        var without = new Examination(histories, _baseline.State, _ids, withModel: false).Advance();
        _baseline.Add(replayed, without, new(replayed.Step, without.Firing));
        if (window.Steps[^1].Basis != Basis.Headlines)
        {
            histories.EpisodesOfCounts(window.Newest);
        }

        _model = await fitting;
        _window = window;
        var state = new Examination(histories, _withModel.State, _ids, withModel: true).Advance();
        var fit = _model.Fit;
        _withModel.Add(replayed, state, new(replayed.Step, state.Firing, _model.IsWarm, fit.Iterations, fit.Elbo));
    }
}
