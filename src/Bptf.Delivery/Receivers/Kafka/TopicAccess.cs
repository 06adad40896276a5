using System.Text;
using Bptf.Kafka;
using Confluent.Kafka;

namespace Bptf.Delivery.Receivers.Kafka;

/// <summary>
/// Reads and writes one topic. Installations from before version 1.2 may only write to the alerts topic, so the want of
/// any other right is a warning and no failure.
/// </summary>
/// <param name="consequence">What a refusal costs, as a sentence.</param>
internal sealed class TopicAccess(KafkaConnection kafka, string topic, string consequence, TimeProvider time)
{
    /// <summary>Asking for a topic that cannot be created may take a whole timeout.</summary>
    private static readonly TimeSpan RestAfterRefusal = TimeSpan.FromMinutes(5);

    private readonly TopicFollower _follower = new(kafka, topic);
    private long _refusedAt;

    /// <summary>Null unless the last attempt was refused.</summary>
    public string? Warning { get; private set; }

    /// <returns>Null where the brokers refuse.</returns>
    public async Task<TopicNews?> TryReadAsync(CancellationToken cancellation)
    {
        if (Warning is not null && time.GetElapsedTime(_refusedAt) < RestAfterRefusal)
        {
            return null;
        }

        Warning = null;
        TopicNews? news = null;
        await TryAsync(async () => news = await _follower.ReadAsync(cancellation));
        return news;
    }

    /// <returns>False where the brokers refuse, or have refused to let the topic be read.</returns>
    public async Task<bool> TrySendAsync(string key, byte[]? value, CancellationToken cancellation) =>
        Warning is null && await TryAsync(() => SendAsync(key, value, cancellation));

    /// <param name="value">Null for a tombstone.</param>
    public async Task SendAsync(string key, byte[]? value, CancellationToken cancellation)
    {
        var message = new Message<byte[]?, byte[]?> { Key = Encoding.UTF8.GetBytes(key), Value = value };
        if (value is not null)
        {
            message.Headers = new() { { "content-type", Encoding.UTF8.GetBytes(AlertMessage.ContentType) } };
        }

        await kafka.SendAsync(topic, message, cancellation);
    }

    private async Task<bool> TryAsync(Func<Task> attempt)
    {
        try
        {
            await attempt();
            return true;
        }
        catch (TopicRefusedException refusal)
        {
            Warning = $"{refusal.Message} {consequence}";
            _refusedAt = time.GetTimestamp();
            return false;
        }
    }
}
