using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Sending;

internal enum Route
{
    /// <summary>The receiver does not want it.</summary>
    Unwanted,

    /// <summary>A mute keeps it from the receiver.</summary>
    Muted,

    /// <summary>The receiver's readers have heard its story from another monitor.</summary>
    Repeat,

    /// <summary>It waits for the next digest or, where the receiver takes none, for this round's summary.</summary>
    InDigest,

    AtOnce,
}

/// <summary>Decides what becomes of each transition at one receiver.</summary>
/// <remarks>People hear of the end of just those alerts that they heard of, whatever is muted by then.</remarks>
internal sealed class Router(IAlertReceiver receiver, StoreSnapshot snapshot, DateTimeOffset now)
{
    private readonly HashSet<string> _firing =
        [.. snapshot.States.SelectMany(state => state.Firing).Select(alert => alert.Id)];

    public bool IsForPeople => receiver is IReceiverForPeople;

    public bool HasDigest => receiver is IReceiverForPeople { DigestSchedule: not null };

    /// <summary>Whether it may not wait for a digest. Nobody needs waking to hear that an alert has ended.</summary>
    public static bool IsUrgent(AlertTransition transition) =>
        transition.Alert.Severity == Severity.Critical && transition.Kind != TransitionKind.Resolved;

    public bool Wants(Alert alert) => !alert.Hindsight && receiver.Wants(alert);

    public bool IsUnderMute(Alert alert) => snapshot.Mutes.Find(alert, now) is not null;

    /// <summary>Whether news of an alert would be kept from the receiver now.</summary>
    public bool IsSilenced(Alert alert) => alert.Severity != Severity.Critical && IsUnderMute(alert);

    public Route RouteOf(AlertTransition transition, ReceiverMemory memory)
    {
        if (!Wants(transition.Alert))
        {
            return Route.Unwanted;
        }

        if (IsMuted(transition, memory))
        {
            return Route.Muted;
        }

        if (!IsForPeople)
        {
            return Route.AtOnce;
        }

        if (IsRepeat(transition, memory))
        {
            return Route.Repeat;
        }

        // A receiver without a digest gets the ends of alerts in one message too, since a catch-up brings many.
        var isOver = transition.Kind == TransitionKind.Resolved || !_firing.Contains(transition.Alert.Id);
        return isOver || (HasDigest && !IsUrgent(transition)) ? Route.InDigest : Route.AtOnce;
    }

    private static bool IsRepeat(AlertTransition transition, ReceiverMemory memory) =>
        transition.Kind == TransitionKind.Resolved
            ? memory.IsRepeat(transition.Alert)
            : !memory.HasHeardOf(transition.Alert) && memory.KnowsStoryOf(transition.Alert);

    private bool IsMuted(AlertTransition transition, ReceiverMemory memory)
    {
        var alert = transition.Alert;
        if (transition.Kind == TransitionKind.Resolved)
        {
            return memory.Withheld.Contains(alert.Id);
        }

        // After an outage, a mute may have begun or ended since the transition was made.
        var wasSilenced = alert.Severity != Severity.Critical
            && snapshot.Mutes.Find(alert, transition.Time) is not null;
        return wasSilenced || IsSilenced(alert);
    }
}
