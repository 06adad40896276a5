using System.Drawing;
using System.Numerics;
using Bptf.Shared.Alerts;
using Bptf.Web.Queries;

namespace Bptf.Web.Charts;

/// <summary>A link between two places, bent toward the north.</summary>
internal sealed record Arc(Vector2 From, Vector2 To)
{
    private const float Bend = 0.22f;

    public Vector2 Control
    {
        get
        {
            var along = To.X >= From.X ? To - From : From - To;
            return ((From + To) / 2) + (Bend * new Vector2(along.Y, -along.X));
        }
    }

    public float Length => Vector2.Distance(From, To);

    public Vector2 Middle => At(0.5f);

    /// <summary>Points along it, about a letter's width apart.</summary>
    public IEnumerable<PointF> Points()
    {
        var count = 1 + (int)(Length / 16);
        return Enumerable.Range(0, count).Select(point => new PointF(At((float)point / count)));
    }

    private Vector2 At(float share) =>
        Vector2.Lerp(Vector2.Lerp(From, Control, share), Vector2.Lerp(Control, To, share), share);
}

/// <summary>An alert on the map: links that join its actors, and a numbered pin with their names.</summary>
/// <param name="Links">The first is the one that the pin points at.</param>
/// <param name="Members">Its actors' places, each with the number of earlier marks that have it too.</param>
internal sealed record MapMark(
    BriefedAlert Briefed,
    int Number,
    List<Arc> Links,
    List<(Vector2 Place, int Earlier)> Members,
    string Label,
    Vector2 Pin,
    bool LabelOnLeft);

/// <summary>Finds each alert's pin a place near its link, where it hides no other pin, name or country.</summary>
internal static class MapLayout
{
    private const int ActorsShown = 8;
    private const int Directions = 16;

    // In the map's units. A pin has the room that it takes on a phone, where it is largest against the map.
    private const float PinRoom = 62;
    private const float LetterWidth = 18;
    private const float LabelHeight = 56;
    private const float DotRoom = 14;

    private static readonly float[] Distances = [0, 85, 120, 170, 230, 300];

    public static (MapView View, List<MapMark> Marks) Of(IReadOnlyList<BriefedAlert> alerts)
    {
        var view = MapView.Around([.. alerts.SelectMany(one => PlacesOf(one.Alert))]);
        var places = alerts.Select(one => PlacesOf(one.Alert).ConvertAll(view.Show)).ToList();
        var links = alerts.Select((one, index) => Join(places[index], one.Alert.Kind)).ToList();
        var drawn = links.SelectMany(arcs => arcs).SelectMany(arc => arc.Points()).ToList();
        var taken = places.SelectMany(dots => dots).Distinct().Select(dot => Square(dot, DotRoom)).ToList();
        var marks = new List<MapMark>();
        foreach (var (index, briefed) in alerts.Index())
        {
            if (links[index] is not [var lead, ..])
            {
                continue;
            }

            var label = LabelOf(briefed.Alert);
            var (pin, onLeft) = Candidates(lead).MinBy(one =>
                Cost(Room(one.Pin, label, one.OnLeft), taken, drawn) + Vector2.Distance(one.Pin, lead.Middle));
            taken.AddRange(Room(pin, label, onLeft));
            var members = places[index].ConvertAll(place => (place, places.Take(index).Count(p => p.Contains(place))));
            marks.Add(new(briefed, index + 1, links[index], members, label, pin, onLeft));
        }

        return (view, marks);
    }

    /// <summary>None where one of its main two has no place, since the rest would mislead.</summary>
    private static List<Vector2> PlacesOf(Alert alert)
    {
        var places = Participants.Of(alert).Take(ActorsShown).Select(Places.Of).ToList();
        return places is [not null, not null, ..] ? [.. places.OfType<Vector2>()] : [];
    }

    /// <summary>The shortest links that join all the places, after the one between a warning's own two.</summary>
    private static List<Arc> Join(List<Vector2> places, AlertKind kind)
    {
        List<Arc> links = kind == AlertKind.Surge && places is [var one, var other, ..] ? [new(one, other)] : [];
        var joined = places.Take(links.Count + 1).ToList();
        while (places.Except(joined).ToList() is [_, ..] apart)
        {
            var shortest = joined.SelectMany(from => apart, (from, to) => new Arc(from, to)).MinBy(arc => arc.Length)!;
            links.Add(shortest);
            joined.Add(shortest.To);
        }

        return links;
    }

    private static string LabelOf(Alert alert)
    {
        var actors = Participants.Of(alert);
        if (alert.Kind == AlertKind.Surge || actors.Count == 2)
        {
            return $"{actors[0].Name} – {actors[1].Name}";
        }

        return $"{actors[0].Name}, {actors[1].Name} +{actors.Count - 2}";
    }

    private static IEnumerable<(Vector2 Pin, bool OnLeft)> Candidates(Arc lead)
    {
        foreach (var distance in Distances)
        {
            for (var direction = 0; direction < Directions; direction++)
            {
                var (sin, cos) = MathF.SinCos(direction * MathF.Tau / Directions);
                var pin = lead.Middle + (distance * new Vector2(cos, sin));
                yield return (pin, false);
                yield return (pin, true);
            }
        }
    }

    private static RectangleF[] Room(Vector2 pin, string label, bool onLeft)
    {
        var width = (label.Length * LetterWidth) + PinRoom;
        var left = onLeft ? pin.X - width : pin.X;
        return [Square(pin, PinRoom), new(left, pin.Y - (LabelHeight / 2), width, LabelHeight)];
    }

    /// <summary>How bad a place is, as a distance that would be as bad.</summary>
    private static float Cost(RectangleF[] room, List<RectangleF> taken, List<PointF> linkPoints)
    {
        const float OffTheMap = 5000;
        const float Overlap = 500;
        const float Crossing = 30;

        var map = new RectangleF(0, 0, Places.Width, Places.Height);
        var name = room[1];
        var crossings = linkPoints.Count(point => name.Contains(point));
        return (Crossing * crossings)
            + room.Sum(part => (map.Contains(part) ? 0 : OffTheMap) + (Overlap * taken.Count(part.IntersectsWith)));
    }

    private static RectangleF Square(Vector2 centre, float half) =>
        new(centre.X - half, centre.Y - half, 2 * half, 2 * half);
}
