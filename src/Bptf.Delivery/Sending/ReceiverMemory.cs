using System.Collections.Immutable;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Sending;

/// <summary>What a receiver has and has not been told, which decides the routes of later transitions.</summary>
/// <param name="Withheld">The ids of one monitor's alerts that a mute has kept it from ever hearing of.</param>
/// <param name="Stories">The recent alerts of all monitors. Only receivers for people keep them.</param>
internal sealed record ReceiverMemory(ImmutableHashSet<string> Withheld, ImmutableList<KnownStory> Stories)
{
    /// <summary>A monthly monitor may come to a story this long after it has ended.</summary>
    private const int DaysRemembered = 62;

    public bool IsRepeat(Alert alert) => Stories.Exists(story => story.Id == alert.Id && story.IsRepeat);

    public bool HasHeardOf(Alert alert) => Stories.Exists(story => story.Id == alert.Id && !story.IsRepeat);

    public bool KnowsStoryOf(Alert alert) => Stories.Exists(story => story.Tells(KnownStory.Of(alert)));

    public ReceiverMemory After(AlertTransition transition, Route route, bool isForPeople)
    {
        var alert = transition.Alert;
        var isWithheld = route == Route.Muted && transition.Kind switch
        {
            TransitionKind.Fired => true,
            TransitionKind.Escalated => Withheld.Contains(alert.Id),
            _ => false,
        };
        var isRemembered = isForPeople && (route is not (Route.Unwanted or Route.Muted)
            || (transition.Kind == TransitionKind.Resolved && Stories.Exists(story => story.Id == alert.Id)));
        return new(
            isWithheld ? Withheld.Add(alert.Id) : Withheld.Remove(alert.Id),
            isRemembered ? StoriesWith(KnownStory.Of(alert, isRepeat: route == Route.Repeat)) : Stories);
    }

    private ImmutableList<KnownStory> StoriesWith(KnownStory story) => Stories
        .RemoveAll(other => other.Id == story.Id || other.Until < story.Since.AddDays(-DaysRemembered))
        .Add(story);
}
