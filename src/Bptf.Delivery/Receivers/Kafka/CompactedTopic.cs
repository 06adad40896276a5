using Bptf.Kafka;

namespace Bptf.Delivery.Receivers.Kafka;

/// <summary>A topic as a table: the last message of each key.</summary>
internal sealed class CompactedTopic(KafkaConnection kafka, string topic, TimeProvider time)
{
    private readonly TopicAccess _access = new(kafka, topic, "Alerts go on without this topic.", time);
    private readonly Dictionary<string, StateMessage> _table = [];

    public string? Warning => _access.Warning;

    public IEnumerable<StateMessage> Messages => _table.Values;

    public async Task ReadAsync(CancellationToken cancellation)
    {
        if (await _access.TryReadAsync(cancellation) is not { } news)
        {
            return;
        }

        if (news.IsWholeTopic)
        {
            _table.Clear();
        }

        foreach (var message in news.Messages.Where(message => message.Key is not null))
        {
            _table.Remove(message.Key!);
            if (StateMessage.Decode(message.Value) is { } value && value.Subject == message.Key)
            {
                _table[value.Subject] = value;
            }
        }
    }

    /// <summary>Sends a message, unless it is its key's last already.</summary>
    public async Task SetAsync(StateMessage message, CancellationToken cancellation)
    {
        if (_table.GetValueOrDefault(message.Subject)?.Id != message.Id
            && await _access.TrySendAsync(message.Subject, message.Encode(), cancellation))
        {
            _table[message.Subject] = message;
        }
    }

    public async Task RemoveAsync(string key, CancellationToken cancellation)
    {
        if (_table.ContainsKey(key) && await _access.TrySendAsync(key, null, cancellation))
        {
            _table.Remove(key);
        }
    }
}
