using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;

namespace Bptf.Web.Queries;

/// <summary>The days, actors and actions that an <see cref="EventQuery"/> comes to.</summary>
public sealed class EventScope
{
    /// <summary>The longest step. A month of GDELT is as much as a reader should hold in memory.</summary>
    private const int MostDays = 31;

    private readonly HashSet<(Actor, Actor)>? _alertPairs;
    private readonly HashSet<int>? _alertActions;

    /// <param name="monitor">The monitor whose steps are meant. Without one, a step is a day.</param>
    /// <param name="newest">The newest day that the feed covers.</param>
    internal EventScope(EventQuery query, string feed, MonitorDefinition? monitor, DateOnly newest, Alert? alert)
    {
        var calendar = monitor?.Calendar ?? new(StepSize.Day);
        Monitor = monitor?.Name;
        Feed = feed;
        Calendar = calendar;
        Alert = alert;
        Actor = Parameters.Actor("actor", query.Actor);
        Other = Parameters.Actor("other", query.Other);
        Kind = Parameters.Choice<ActionKind>("kind", query.Kind) ?? ActionKind.All;
        Words = Parameters.Words(query.Words);

        var to = Parameters.Date("to", query.To);
        From = Parameters.Date("from", query.From) ?? calendar.StartOf(to ?? alert?.Step ?? newest);
        To = to ?? calendar.LastDayOf(calendar.StartOf(From));
        if (To < From || To >= From.AddDays(MostDays))
        {
            throw RequestException.Bad("to", $"a day from {From.Iso()} to {From.AddDays(MostDays - 1).Iso()}");
        }

        if (Other is not null && Other == Actor)
        {
            throw RequestException.Bad("other", "another actor than the first");
        }

        _alertPairs = alert?.Pairs.Select(pair => Participants.Unordered(pair[0], pair[1])).ToHashSet();
        _alertActions = alert?.Actions.Select(code => (int)CameoCode.Parse(code).Action).ToHashSet();
    }

    public string? Monitor { get; }

    public string Feed { get; }

    public StepCalendar Calendar { get; }

    public Alert? Alert { get; }

    public Actor? Actor { get; }

    public Actor? Other { get; }

    public ActionKind Kind { get; }

    public string? Words { get; }

    public DateOnly From { get; }

    public DateOnly To { get; }

    public bool IsOneStep => From == Calendar.StartOf(From) && To == Calendar.LastDayOf(From);

    /// <summary>The same for scopes that hold the same cells of a day.</summary>
    internal string CellsKey =>
        $"{Actor} {Other} {Kind} {Alert?.Id} "
        + $"{string.Concat(_alertPairs ?? [])} {string.Join(' ', _alertActions ?? [])}";

    internal bool Holds(CellKey cell)
    {
        if (!TakesPart(Actor, cell) || !TakesPart(Other, cell) || !Kind.Includes(cell.Action))
        {
            return false;
        }

        if (_alertPairs is null || _alertActions is null)
        {
            return true;
        }

        return _alertActions.Contains(cell.Action)
            && _alertPairs.Contains(Participants.Unordered(cell.Sender, cell.Receiver));
    }

    private static bool TakesPart(Actor? actor, CellKey cell) =>
        actor is null || cell.Sender == actor || cell.Receiver == actor;
}
