using Bptf.Delivery.Digests;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Sending;

/// <summary>Hands messages to a receiver and records the outcome. Any failure but a refusal is thrown.</summary>
internal sealed class MessageSender(
    IAlertReceiver receiver,
    PageLinks links,
    Outbox outbox,
    RefusedMessages refusals,
    ReceiverProgress progress,
    TimeProvider time)
{
    /// <returns>Whether the receiver took it. If not, it is among the refusals.</returns>
    public async Task<bool> TrySendAsync(AlertTransition transition, CancellationToken cancellation)
    {
        try
        {
            await receiver.SendAsync(transition, links.PageOf(transition.Alert), cancellation);
        }
        catch (DeliveryException error) when (error.Kind == FailureKind.Refused)
        {
            RecordRefusal([transition], error);
            return false;
        }

        RecordDelivery();
        return true;
    }

    public async Task SendDigestAsync(Digest digest, CancellationToken cancellation)
    {
        try
        {
            await ((IReceiverForPeople)receiver).SendDigestAsync(digest, cancellation);
        }
        catch (DeliveryException error) when (error.Kind == FailureKind.Refused)
        {
            // Every later digest would hold the same words, so its news is offered in single messages instead.
            RecordRefusal(digest.News.Where(transition => !Router.IsUrgent(transition)), error);
            outbox.Note($"It refused the digest of {DateOnly.FromDateTime(digest.DueAt.Date).Iso()}. {error.Message}");
            return;
        }

        RecordDelivery();
    }

    private void RecordRefusal(IEnumerable<AlertTransition> transitions, DeliveryException error)
    {
        foreach (var transition in transitions)
        {
            refusals.Add(transition, error.Message);
        }

        DeliveryMetrics.Count(receiver.Name, "refused");
    }

    private void RecordDelivery()
    {
        progress.LastDelivery = time.GetUtcNow();
        DeliveryMetrics.Count(receiver.Name, "delivered");
        if (receiver is IReceiverForPeople { Shortfall: { } shortfall })
        {
            outbox.Note(shortfall);
        }
    }
}
