using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;

namespace Bptf.Delivery.Sending;

/// <summary>What a receiver for people remembers of an alert, to know the same story from another monitor.</summary>
/// <param name="Until">The last day of its last step, or null while it fires.</param>
/// <param name="IsRepeat">Whether it was kept back, since another monitor had told its story.</param>
internal sealed record KnownStory(
    string Id,
    string Monitor,
    AlertKind Kind,
    Severity Severity,
    StepSize StepSize,
    DateOnly Since,
    DateOnly? Until,
    IReadOnlyList<IReadOnlyList<Actor>> Pairs,
    IReadOnlyList<Actor> Actors,
    bool IsRepeat)
{
    /// <summary>Beyond these, an alert's actors take too small a part to tell its story by.</summary>
    private const int MostActors = 8;

    private DateOnly EndOfFirstStep => new StepCalendar(StepSize).LastDayOf(Since);

    public static KnownStory Of(Alert alert, bool isRepeat = false) => new(
        alert.Id,
        alert.Monitor,
        alert.Kind,
        alert.Severity,
        alert.StepSize,
        alert.Since,
        alert.Status == AlertStatus.Resolved ? new StepCalendar(alert.StepSize).LastDayOf(alert.Step) : null,
        alert.Pairs,
        [.. alert.Actors.Take(MostActors).Select(one => one.Code)],
        isRepeat);

    /// <summary>Whether another alert only repeats this one. A higher severity is news.</summary>
    public bool Tells(KnownStory other) =>
        !IsRepeat && Monitor != other.Monitor && Kind == other.Kind && Severity >= other.Severity
        && SharesDaysWith(other) && HasActorsOf(other);

    /// <summary>
    /// Only the first step of the coarser alert counts, so that a weekly alert which fires for months does not hide
    /// each later day's news of its pair.
    /// </summary>
    private bool SharesDaysWith(KnownStory other)
    {
        var isCoarser = StepSize > other.StepSize || (StepSize == other.StepSize && Since > other.Since);
        var (coarse, fine) = isCoarser ? (this, other) : (other, this);
        return fine.Since <= coarse.EndOfFirstStep && !(fine.Until < coarse.Since);
    }

    /// <summary>A surge is about its lead pair, and a pattern about all of its actors.</summary>
    private bool HasActorsOf(KnownStory other) => Kind == AlertKind.Pattern
        ? 2 * Actors.Intersect(other.Actors).Count() > Actors.Union(other.Actors).Count()
        : other.Pairs is [var lead, ..] && Pairs.Any(pair => pair.ToHashSet().SetEquals(lead));
}
