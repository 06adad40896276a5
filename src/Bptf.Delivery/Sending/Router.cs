using System.Collections.Immutable;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;

namespace Bptf.Delivery.Sending;

internal enum Route
{
    /// <summary>The receiver does not want it.</summary>
    Unwanted,

    /// <summary>A mute keeps it from the receiver.</summary>
    Muted,

    /// <summary>It waits for the next digest.</summary>
    InDigest,

    AtOnce,
}

/// <summary>Decides what becomes of each transition at one receiver.</summary>
/// <remarks>
/// An alert is <em>withheld</em> while a mute has kept the receiver from ever hearing of it. People hear of the end
/// of just those alerts that they heard of, whatever is muted by then.
/// </remarks>
internal sealed class Router(IAlertReceiver receiver, MuteList mutes, DateTimeOffset now)
{
    public bool HasDigest => receiver is IReceiverForPeople { DigestSchedule: not null };

    /// <summary>The ids of the withheld alerts, once a transition has gone its way.</summary>
    public static ImmutableHashSet<string> WithheldAfter(
        AlertTransition transition, Route route, ImmutableHashSet<string> withheld)
    {
        if (route != Route.Muted || transition.Kind == TransitionKind.Resolved)
        {
            return withheld.Remove(transition.Alert.Id);
        }

        return transition.Kind == TransitionKind.Fired ? withheld.Add(transition.Alert.Id) : withheld;
    }

    /// <summary>Whether it may not wait for a digest. Nobody needs waking to hear that an alert has ended.</summary>
    public static bool IsUrgent(AlertTransition transition) =>
        transition.Alert.Severity == Severity.Critical && transition.Kind != TransitionKind.Resolved;

    public bool Wants(Alert alert) => !alert.Hindsight && receiver.Wants(alert);

    public bool IsUnderMute(Alert alert) => mutes.Find(alert, now) is not null;

    /// <summary>Whether news of an alert would be kept from the receiver now.</summary>
    public bool IsSilenced(Alert alert) => alert.Severity != Severity.Critical && IsUnderMute(alert);

    public Route RouteOf(AlertTransition transition, ImmutableHashSet<string> withheld)
    {
        if (!Wants(transition.Alert))
        {
            return Route.Unwanted;
        }

        if (IsMuted(transition, withheld))
        {
            return Route.Muted;
        }

        return HasDigest && !IsUrgent(transition) ? Route.InDigest : Route.AtOnce;
    }

    private bool IsMuted(AlertTransition transition, ImmutableHashSet<string> withheld)
    {
        var alert = transition.Alert;
        if (transition.Kind == TransitionKind.Resolved)
        {
            return withheld.Contains(alert.Id);
        }

        // After an outage, a mute may have begun or ended since the transition was made.
        var wasSilenced = alert.Severity != Severity.Critical && mutes.Find(alert, transition.Time) is not null;
        return wasSilenced || IsSilenced(alert);
    }
}
