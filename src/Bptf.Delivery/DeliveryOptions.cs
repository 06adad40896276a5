using Bptf.Delivery.Receivers;
using Bptf.Delivery.Receivers.Kafka;
using Bptf.Shared;

namespace Bptf.Delivery;

/// <summary>The <c>delivery</c> section of the settings.</summary>
public sealed class DeliveryOptions : IValidatedOptions
{
    /// <summary>The JSON Lines file, relative to the store, or empty for none. The default is alerts.jsonl.</summary>
    public string? File { get; set; } = "alerts.jsonl";

    /// <summary>The receivers by name. A receiver's place in the outbox is kept under its name.</summary>
    public Dictionary<string, ReceiverOptions> Receivers { get; } = [];

    /// <summary>How long a request, or connecting for a mail, may take. The default is 15 seconds.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>How often a request is repeated before it is left for a later round. The default is 2.</summary>
    public int Retries { get; set; } = 2;

    /// <summary>The wait before the first retry, which then doubles, with jitter. The default is 1 second.</summary>
    public TimeSpan RetryDelay { get; set; } = TimeSpan.FromSeconds(1);

    /// <summary>The least time between two posts to a chat. Slack takes one a second.</summary>
    internal TimeSpan ChatInterval { get; set; } = TimeSpan.FromSeconds(1);

    public IEnumerable<(string Key, string Problem)> Problems()
    {
        foreach (var name in Receivers.Keys)
        {
            if (!NameRule.IsValid(name.ToLowerInvariant()))
            {
                yield return ($"receivers:{name}", $"cannot name a receiver: {NameRule.Rule}");
            }
            else if (name.ToLowerInvariant() is FileReceiver.ReservedName or KafkaReceiver.ReservedName)
            {
                yield return ($"receivers:{name}", "is the name of a built-in receiver: choose another");
            }
        }

        if (Timeout < TimeSpan.FromMilliseconds(100) || Timeout > TimeSpan.FromHours(1))
        {
            yield return ("timeout", "must be from 00:00:00.1 to 01:00:00");
        }

        if (Retries is < 0 or > 10)
        {
            yield return ("retries", "must be from 0 to 10");
        }

        if (RetryDelay < TimeSpan.Zero || RetryDelay > MessageRetries.LongestWait)
        {
            yield return ("retryDelay", $"must be from 00:00:00 to {MessageRetries.LongestWait}");
        }
    }
}
