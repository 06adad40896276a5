using Bptf.Delivery.Digests;
using Bptf.Shared.Alerts;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Sending;

/// <summary>
/// One attempt to bring a receiver up to date. It starts from the store, and ends at the receiver's first failure.
/// </summary>
internal sealed class DeliveryRound
{
    private static readonly TimeSpan RefreshEvery = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan OfferRefusedEvery = TimeSpan.FromHours(1);

    private readonly IAlertReceiver _receiver;
    private readonly PageLinks _links;
    private readonly Outbox _outbox;
    private readonly ReceiverProgress _progress;
    private readonly TimeProvider _time;
    private readonly StoreSnapshot _snapshot;
    private readonly Router _router;
    private readonly RefusedMessages _refusals;
    private readonly MessageSender _sender;
    private readonly DigestQueue? _digests;

    public DeliveryRound(
        Store store,
        IAlertReceiver receiver,
        PageLinks links,
        Outbox outbox,
        ReceiverProgress progress,
        TimeProvider time)
    {
        _receiver = receiver;
        _links = links;
        _outbox = outbox;
        _progress = progress;
        _time = time;
        _snapshot = StoreSnapshot.Read(store, withMutes: receiver is IReceiverForPeople);
        _router = new Router(receiver, _snapshot, time.GetUtcNow());
        _refusals = new RefusedMessages(store, receiver.Name);
        _sender = new MessageSender(receiver, links, outbox, _refusals, progress, time);
        if (receiver is IReceiverForPeople people)
        {
            _digests = new DigestQueue(store, receiver.Name, people.DigestSchedule, time.GetUtcNow(), outbox.Note);
        }
    }

    public Notice? Notice => _outbox.Notice;

    public IReadOnlyList<string> Warnings => (_receiver as IStateMirror)?.Warnings ?? [];

    public async Task RunAsync(CancellationToken cancellation)
    {
        var mirror = _receiver as IStateMirror;
        mirror?.BeginRound();
        await OfferRefusedAsync(cancellation);
        foreach (var state in _snapshot.States)
        {
            if (_progress.MayHaveNews(state))
            {
                await CatchUpAsync(state, cancellation);
                _progress.MarkCaughtUp(state);
                _progress.IsMirrored = false;
            }

            await ReleaseUnmutedAsync(state, cancellation);
        }

        await SendDigestAsync(cancellation);
        DropOvertakenRefusals();
        var isRefreshDue = HasPassed(RefreshEvery, since: _progress.LastRefresh);
        if (mirror is not null && (isRefreshDue || !_progress.IsMirrored))
        {
            await mirror.MirrorAsync(_snapshot, _links, cancellation);
            _progress.IsMirrored = true;
        }

        if (isRefreshDue)
        {
            await _receiver.RefreshAsync(WantedFiring(), cancellation);
            _progress.LastRefresh = _time.GetUtcNow();
        }
    }

    /// <summary>The messages that are due and that the receiver has yet to accept. A late digest is one.</summary>
    public long CountPending()
    {
        var pending = _refusals.Paths().Count;
        var isDigestDue = _digests is { IsDue: true };
        var stories = _outbox.Stories;
        foreach (var state in _snapshot.States.Where(_progress.MayHaveNews))
        {
            var memory = _outbox.MemoryOf(state.Monitor.Name) with { Stories = stories };
            foreach (var transition in _outbox.Pending(state))
            {
                var route = _router.RouteOf(transition, memory);
                memory = memory.After(transition, route, _router.IsForPeople);
                pending += route == Route.AtOnce ? 1 : 0;
                isDigestDue |= route == Route.InDigest && !_router.HasDigest;
            }

            stories = memory.Stories;
        }

        return pending + (isDigestDue ? 1 : 0);
    }

    /// <summary>What needs a person's attention although the round could go on, as sentences.</summary>
    public List<string> Problems()
    {
        var problems = _snapshot.Problems.ToList();
        if (_refusals.Describe() is { } refused)
        {
            problems.Add(refused);
        }

        return problems;
    }

    private async Task CatchUpAsync(MonitorState state, CancellationToken cancellation)
    {
        foreach (var transition in _outbox.Pending(state))
        {
            await BridgeDamageAsync(state, transition.Sequence, cancellation);
            var route = await DispatchAsync(state, transition, cancellation);
            _outbox.Pass(state.Monitor.Name, transition);

            // A long run of unwanted transitions is not worth a write each.
            if (route != Route.Unwanted)
            {
                _outbox.Save();
            }
        }

        await BridgeDamageAsync(state, state.Sequence + 1, cancellation);
        _outbox.Save();
    }

    /// <summary>Steps over transitions that cannot be read. What still fires is in the state.</summary>
    private async Task BridgeDamageAsync(MonitorState state, long nextReadable, CancellationToken cancellation)
    {
        var unreadable = _outbox.CountBefore(state.Monitor.Name, nextReadable);
        if (unreadable == 0)
        {
            return;
        }

        foreach (var alert in state.Firing)
        {
            await DispatchAsync(state, FiredNow(alert, nextReadable - 1), cancellation);
        }

        _outbox.SkipUnreadable(state.Monitor.Name, unreadable);
        DeliveryMetrics.Count(_receiver.Name, "unreadable", unreadable);
    }

    /// <summary>Tells of withheld alerts that outlast their mute, with their present figures.</summary>
    private async Task ReleaseUnmutedAsync(MonitorState state, CancellationToken cancellation)
    {
        var withheld = _outbox.MemoryOf(state.Monitor.Name).Withheld;
        foreach (var alert in state.Firing.Where(alert => withheld.Contains(alert.Id) && !_router.IsSilenced(alert)))
        {
            await DispatchAsync(state, FiredNow(alert, state.Sequence), cancellation);
            _outbox.Save();
        }
    }

    private async Task<Route> DispatchAsync(
        MonitorState state, AlertTransition transition, CancellationToken cancellation)
    {
        var memory = _outbox.MemoryOf(state.Monitor.Name);
        var route = _router.RouteOf(transition, memory);
        if (route == Route.AtOnce)
        {
            await _sender.TrySendAsync(transition, cancellation);
        }
        else if (route == Route.Muted)
        {
            DeliveryMetrics.Count(_receiver.Name, "muted");
        }

        // A digest tells of the whole day, and so also of what was sent at once.
        if (route == Route.InDigest || (route == Route.AtOnce && _router.HasDigest))
        {
            _digests?.Add(transition);
        }

        _outbox.Remember(state.Monitor.Name, memory.After(transition, route, _router.IsForPeople));
        return route;
    }

    private async Task OfferRefusedAsync(CancellationToken cancellation)
    {
        if (!HasPassed(OfferRefusedEvery, since: _progress.LastOfferOfRefused))
        {
            return;
        }

        // Noted first, so that a refused message which now makes the receiver fail cannot block new ones.
        _progress.LastOfferOfRefused = _time.GetUtcNow();
        foreach (var path in _refusals.Paths())
        {
            var transition = _refusals.Read(path)?.Transition;
            if (transition is null || _snapshot.HasOvertaken(transition) || _router.IsSilenced(transition.Alert))
            {
                continue;
            }

            if (await _sender.TrySendAsync(transition, cancellation))
            {
                _refusals.Remove(path);
            }
        }
    }

    private async Task SendDigestAsync(CancellationToken cancellation)
    {
        if (_digests is not { IsDue: true })
        {
            return;
        }

        var memory = new ReceiverMemory([], _outbox.Stories);
        var news = _digests.Transitions;
        var firing = WantedFiring().FindAll(alert => _router.HasDigest
            ? !memory.IsRepeat(alert)
            : news.Any(transition => transition.Alert.Id == alert.Id));
        var digest = Digest.Compose(_digests.DueAt, news, firing, _router.IsUnderMute, isScheduled: _router.HasDigest);
        if (!digest.IsScheduled && digest.News is [var only])
        {
            await _sender.TrySendAsync(only, cancellation);
        }
        else if (digest.Sections.Count > 0)
        {
            await _sender.SendDigestAsync(digest, cancellation);
        }

        _digests.StartNext(digest.HeldBack);
    }

    private void DropOvertakenRefusals()
    {
        foreach (var path in _refusals.Paths())
        {
            if (_refusals.Read(path) is { } refusal && _snapshot.HasOvertaken(refusal.Transition))
            {
                _refusals.Remove(path);
            }
        }
    }

    private List<Alert> WantedFiring() => [.. _snapshot.States.SelectMany(state => state.Firing).Where(_router.Wants)];

    private AlertTransition FiredNow(Alert alert, long sequence) =>
        new(sequence, TransitionKind.Fired, _time.GetUtcNow(), alert);

    // A clock that was set back must not put the work off, so either direction counts.
    private bool HasPassed(TimeSpan interval, DateTimeOffset since) =>
        (_time.GetUtcNow() - since).Duration() >= interval;
}
