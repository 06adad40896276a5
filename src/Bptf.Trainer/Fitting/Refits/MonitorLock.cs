using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Monitors;
using Bptf.Trainer.Stories.Alerts;
using Microsoft.Extensions.Logging;

namespace Bptf.Trainer.Fitting.Refits;

/// <summary>Sole use of one monitor's files, among all processes, until disposed.</summary>
internal sealed partial class MonitorLock : IDisposable
{
    private readonly Store _store;
    private readonly EventMonitor _monitor;
    private readonly ILogger _logger;
    private readonly FileStream _lock;

    private MonitorLock(Store store, EventMonitor monitor, ILogger logger, FileStream held) =>
        (_store, _monitor, _logger, _lock) = (store, monitor, logger, held);

    public MonitorState State { get => field ??= ReadState(); private set; }

    /// <summary>Null where another has it.</summary>
    public static MonitorLock? TryTake(Store store, EventMonitor monitor, ILogger logger) =>
        store.TryLock(LockName(monitor)) is { } held ? new(store, monitor, logger, held) : null;

    /// <summary>Waits for as long as another writer of the store would.</summary>
    public static async Task<MonitorLock> TakeAsync(
        Store store, EventMonitor monitor, ILogger logger, CancellationToken cancellation) =>
        await store.WaitForLockAsync(LockName(monitor), cancellation) is { } held
            ? new(store, monitor, logger, held)
            : throw new BptfException($"Another process is refitting {monitor.Name}. Try again when it has finished.");

    /// <summary>The last model, or null where there is none or it is damaged.</summary>
    public StoredModel? ReadModel()
    {
        try
        {
            return State.LastRefit is null ? null : WarmStart.Read(_store, State);
        }
        catch (DamagedFileException error)
        {
            LogDamagedModel(error.Path, error.Reason.TrimEnd('.'));
            return null;
        }
    }

    /// <summary>
    /// Writing the state is the one step that commits: a crash before it leaves the last refit in force.
    /// </summary>
    public void Commit(MonitorState state, IEnumerable<Change> changes, DateTimeOffset now)
    {
        List<AlertTransition> transitions =
            [.. changes.Select(
                (change, i) => new AlertTransition(State.Sequence + i + 1, change.Kind, now, change.Alert))];
        _store.Journal.Append(_monitor.Name, transitions);
        state = state with { Sequence = State.Sequence + transitions.Count };
        _store.Monitors.WriteState(state);
        State = state;
        foreach (var transition in transitions)
        {
            LogTransition(transition.Alert.Id, transition.Kind, transition.Alert.Title);
        }
    }

    /// <summary>Commits a state, without some of its alerts, which end outside any examination.</summary>
    public void Withdraw(MonitorState state, List<Alert> ended, DateTimeOffset now)
    {
        var ids = ended.ConvertAll(alert => alert.Id);
        var remaining = state.Firing.ExceptBy(ids, alert => alert.Id);
        Commit(
            state with { Firing = [.. remaining], Ended = [.. state.Ended, .. ids] },
            ended.Select(alert => new Change(TransitionKind.Resolved, alert)),
            now);
    }

    /// <summary>Commits the alert of a stale feed. One whose words alone have changed is not sent again.</summary>
    public void CommitFreshness(Alert alert, bool isNew, DateTimeOffset now)
    {
        var others = State.Firing.Where(one => one.Kind != AlertKind.StaleFeed);
        if (alert.Status == AlertStatus.Resolved)
        {
            Commit(State with { Firing = [.. others] }, [new(TransitionKind.Resolved, alert)], now);
            return;
        }

        var state = State with { Firing = Alert.InGiniOrder(others.Append(alert)) };
        Commit(state, isNew ? [new(TransitionKind.Fired, alert)] : [], now);
    }

    public void PruneModels()
    {
        foreach (var model in _store.Monitors.Models(_monitor.Name).SkipLast(_monitor.KeepModels))
        {
            _store.Disk.Delete(_store.Monitors.ModelPath(_monitor.Name, model));
        }
    }

    public void Dispose() => _lock.Dispose();

    private static string LockName(EventMonitor monitor) => $"monitor.{monitor.Name}";

    private MonitorState ReadState()
    {
        try
        {
            if (_store.Monitors.ReadState(_monitor.Name) is { } state)
            {
                return state;
            }
        }
        catch (DamagedFileException error)
        {
            LogDamagedState(error.Path, error.Reason.TrimEnd('.'));
        }

        // What the journal says is firing must not fire again, and its numbers must not be given out twice.
        var journal = _store.Journal.Salvage(_monitor.Name).ToList();
        return new()
        {
            Monitor = _monitor.Definition,
            Firing = Alert.InGiniOrder(journal.GroupBy(transition => transition.Alert.Id)
                .Select(episode => episode.Last().Alert).Where(alert => alert.Status == AlertStatus.Firing)),
            Sequence = journal is [.., var last] ? last.Sequence : 0,
        };
    }

    [LoggerMessage(LogLevel.Warning, "The model {Path} is damaged ({Reason}), so this fit is cold.")]
    private partial void LogDamagedModel(string path, string reason);

    [LoggerMessage(LogLevel.Warning, "{Path} is damaged ({Reason}), so it is rebuilt from the monitor's journal.")]
    private partial void LogDamagedState(string path, string reason);

    [LoggerMessage(LogLevel.Information, "{Alert} {Transition}: {Title}")]
    private partial void LogTransition(string alert, TransitionKind transition, string title);
}
