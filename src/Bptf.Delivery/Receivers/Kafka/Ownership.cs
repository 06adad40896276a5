using System.Security.Cryptography;
using System.Text;
using Bptf.Delivery.Sending;

namespace Bptf.Delivery.Receivers.Kafka;

/// <summary>Which messages on the topics are this store's to change. Other stores may share the topics.</summary>
internal sealed class Ownership(StoreSnapshot snapshot, string group)
{
    private readonly HashSet<string> _readable = [.. snapshot.States.Select(state => state.Monitor.Name)];

    /// <summary>Marks this store's messages. It stays the same when the store is built again.</summary>
    public string Tag { get; } =
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{group} {snapshot.Store.Root}")), 0, 8);

    /// <summary>What fires in a monitor whose state is damaged is not known, so its messages are left alone.</summary>
    public bool Owns(StateMessage message) =>
        _readable.Contains(message.Monitor) || (message.Store == Tag && !snapshot.Unreadable.Contains(message.Monitor));
}
