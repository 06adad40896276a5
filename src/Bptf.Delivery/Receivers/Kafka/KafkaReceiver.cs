using Bptf.Delivery.Sending;
using Bptf.Kafka;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;

namespace Bptf.Delivery.Receivers.Kafka;

/// <summary>
/// The topics of transitions, of firing alerts and of heartbeats. It goes by what they hold and not by what the store
/// remembers of them, since either may have been restored, deleted or built again.
/// </summary>
public sealed class KafkaReceiver(KafkaConnection kafka, TimeProvider time) : IStateMirror
{
    internal const string ReservedName = "kafka";

    private readonly AlertsTopic _alerts = new(kafka, time);
    private readonly CompactedTopic _firing = new(kafka, kafka.Options.FiringTopic, time);
    private readonly CompactedTopic _heartbeats = new(kafka, kafka.Options.HeartbeatsTopic, time);
    private StatusReader? _status;
    private bool _hasRead;

    public string Name => ReservedName;

    public bool WantsHistory => true;

    IReadOnlyList<string> IStateMirror.Warnings =>
        [.. new[] { _alerts.Warning, _firing.Warning, _heartbeats.Warning }.OfType<string>()];

    public async Task SendAsync(AlertTransition transition, Uri? page, CancellationToken cancellation)
    {
        await ReadTopicsAsync(cancellation);
        await _alerts.SendAsync(transition, page, cancellation);
    }

    void IStateMirror.BeginRound() => _hasRead = false;

    async Task IStateMirror.MirrorAsync(StoreSnapshot snapshot, PageLinks links, CancellationToken cancellation)
    {
        await ReadTopicsAsync(cancellation);
        var owner = new Ownership(snapshot, kafka.Options.Group);
        var firing = snapshot.States.SelectMany(state => state.Firing).ToList();
        await EndOrphansAsync(owner, [.. firing.Select(alert => alert.Id)], links, cancellation);
        foreach (var alert in firing)
        {
            var message = StateMessage.Firing(alert, links.PageOf(alert), owner.Tag, time.GetUtcNow());
            await _firing.SetAsync(message, cancellation);
        }

        await BeatAsync(snapshot, owner, cancellation);
    }

    private async Task ReadTopicsAsync(CancellationToken cancellation)
    {
        if (_hasRead)
        {
            return;
        }

        await _alerts.ReadAsync(cancellation);
        await _firing.ReadAsync(cancellation);
        await _heartbeats.ReadAsync(cancellation);
        foreach (var heartbeat in _heartbeats.Messages)
        {
            _alerts.NoteSequence(heartbeat.Subject, heartbeat.ReadSequence());
        }

        _hasRead = true;
    }

    /// <summary>Ends the alerts that the topics show as firing and the store does not.</summary>
    private async Task EndOrphansAsync(
        Ownership owner, HashSet<string> firing, PageLinks links, CancellationToken cancellation)
    {
        var orphans = _firing.Messages.Concat(_alerts.Unresolved)
            .Where(message => owner.Owns(message) && !firing.Contains(message.Subject))
            .DistinctBy(message => message.Subject)
            .ToList();
        foreach (var orphan in orphans)
        {
            // The tombstone comes last, so that a crash in between leaves the resolution still owed.
            if (!_alerts.IsResolved(orphan.Subject) && orphan.ReadAlert() is { } alert)
            {
                var ended = alert with
                {
                    Status = AlertStatus.Resolved,
                    Reason = "Its store was restored or built again, and no longer has this alert.",
                };
                var transition = new AlertTransition(0, TransitionKind.Resolved, time.GetUtcNow(), ended);
                await _alerts.SendAsync(transition, links.PageOf(ended), cancellation);
            }

            await _firing.RemoveAsync(orphan.Subject, cancellation);
        }
    }

    private async Task BeatAsync(StoreSnapshot snapshot, Ownership owner, CancellationToken cancellation)
    {
        _status ??= new(snapshot.Store, time);
        var monitors = (await _status.ReadAsync()).Monitors;
        foreach (var monitor in monitors)
        {
            var sequence = _alerts.LastSequence(monitor.Name);
            var message = StateMessage.Heartbeat(monitor, sequence, owner.Tag, time.GetUtcNow());
            await _heartbeats.SetAsync(message, cancellation);
        }

        var gone = _heartbeats.Messages.Where(owner.Owns).Select(message => message.Subject)
            .Except(monitors.Select(monitor => monitor.Name));
        foreach (var monitor in gone.ToList())
        {
            await _heartbeats.RemoveAsync(monitor, cancellation);
        }
    }
}
