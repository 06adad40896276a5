using System.Diagnostics.Metrics;

namespace Bptf.Delivery.Sending;

internal static class DeliveryMetrics
{
    // The meter's name is a label of each series, so it stays as it was first published.
    private static readonly Meter Meter = new("Bptf.Trainer");

    private static readonly Counter<long> Messages = Meter.CreateCounter<long>(
        "bptf.delivery.messages",
        description: "Alert messages by outcome: delivered, failed, refused, muted or unreadable.");

    private static readonly Gauge<long> Pending = Meter.CreateGauge<long>(
        "bptf.delivery.pending", description: "Alert messages that a receiver has yet to accept.");

    public static void Count(string receiver, string outcome, long count = 1) =>
        Messages.Add(count, new("receiver", receiver), new("outcome", outcome));

    public static void RecordPending(string receiver, long pending) =>
        Pending.Record(pending, new KeyValuePair<string, object?>("receiver", receiver));
}
