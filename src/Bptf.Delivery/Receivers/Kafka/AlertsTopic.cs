using Bptf.Kafka;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Receivers.Kafka;

/// <summary>The topic of transitions. An alert's id is the key, so its transitions stay in order.</summary>
internal sealed class AlertsTopic(KafkaConnection kafka, TimeProvider time)
{
    private readonly TopicAccess _access = new(
        kafka,
        kafka.Options.AlertsTopic,
        "Without Read on it, an alert that a store lost before version 1.2 stays unresolved there.",
        time);

    private readonly HashSet<(string Id, DateTime Time)> _held = [];
    private readonly Dictionary<string, long> _lastSequences = [];

    /// <summary>The last transition of each alert, or null where that resolved it.</summary>
    private readonly Dictionary<string, StateMessage?> _lastTransitions = [];

    public string? Warning => _access.Warning;

    public IEnumerable<StateMessage> Unresolved => _lastTransitions.Values.OfType<StateMessage>();

    public bool IsResolved(string alertId) => _lastTransitions.TryGetValue(alertId, out var last) && last is null;

    public long LastSequence(string monitor) => _lastSequences.GetValueOrDefault(monitor);

    public void NoteSequence(string monitor, long sequence) =>
        _lastSequences[monitor] = Math.Max(sequence, LastSequence(monitor));

    public async Task ReadAsync(CancellationToken cancellation)
    {
        var news = await _access.TryReadAsync(cancellation);
        if (news is { IsWholeTopic: true })
        {
            _held.Clear();
            _lastTransitions.Clear();
        }

        foreach (var message in news?.Messages ?? [])
        {
            Note(message.Value);
        }
    }

    /// <summary>
    /// Sends a transition, unless the topic has it. Its sequence number is above all that its monitor has used here,
    /// which the journal's is not after a restore.
    /// </summary>
    public async Task SendAsync(AlertTransition transition, Uri? page, CancellationToken cancellation)
    {
        if (_held.Contains((transition.MessageId, transition.Time.UtcDateTime)))
        {
            return;
        }

        var sequence = Math.Max(transition.Sequence, LastSequence(transition.Alert.Monitor) + 1);
        var value = AlertMessage.Encode(transition with { Sequence = sequence }, page);
        await _access.SendAsync(transition.Alert.Id, value, cancellation);
        Note(value);
    }

    private void Note(byte[]? value)
    {
        if (StateMessage.Decode(value) is { } message)
        {
            _held.Add((message.Id, message.Time));
            _lastTransitions[message.Subject] =
                message.Type == AlertMessage.TypeOf(TransitionKind.Resolved) ? null : message;
            NoteSequence(message.Monitor, message.ReadSequence());
        }
    }
}
