using System.Drawing;
using System.Numerics;
using Bptf.Shared.Cameo;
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

    public Vector2 Middle => At(0.5f);

    public Vector2 At(float share) =>
        Vector2.Lerp(Vector2.Lerp(From, Control, share), Vector2.Lerp(Control, To, share), share);
}

/// <summary>An alert on the map: its lead, its other pairs, and a numbered pin with the lead's names.</summary>
internal sealed record MapMark(
    BriefedAlert Briefed, int Number, Arc Lead, List<Arc> Others, string Label, Vector2 Pin, bool LabelOnLeft);

/// <summary>Finds each alert's pin a place near its link, where it hides no other pin, name or country.</summary>
internal static class MapLayout
{
    private const int OtherPairsShown = 4;
    private const int Directions = 16;

    // In the map's units. A pin has the room that it takes on a phone, where it is largest against the map.
    private const float PinRoom = 62;
    private const float LetterWidth = 18;
    private const float LabelHeight = 56;
    private const float DotRoom = 14;

    private static readonly float[] Distances = [0, 85, 120, 170, 230, 300];

    public static List<MapMark> Of(IReadOnlyList<BriefedAlert> alerts)
    {
        var leads = alerts.Select(one => ArcOf(one.Alert.Pairs[0])).ToList();
        var drawn = leads.OfType<Arc>().ToList();
        var dots = drawn.SelectMany(arc => new[] { arc.From, arc.To });
        var taken = dots.Select(dot => Square(dot, DotRoom)).ToList();
        var marks = new List<MapMark>();
        foreach (var (index, briefed) in alerts.Index())
        {
            if (leads[index] is not { } lead)
            {
                continue;
            }

            var pairs = briefed.Alert.Pairs;
            var label = $"{pairs[0][0].Name} – {pairs[0][1].Name}";
            var others = pairs.Skip(1).Take(OtherPairsShown).Select(ArcOf).OfType<Arc>().ToList();
            var (pin, onLeft) = Candidates(lead).MinBy(one =>
                Cost(Room(one.Pin, label, one.OnLeft), taken, drawn) + Vector2.Distance(one.Pin, lead.Middle));
            taken.AddRange(Room(pin, label, onLeft));
            marks.Add(new(briefed, index + 1, lead, others, label, pin, onLeft));
        }

        return marks;
    }

    private static Arc? ArcOf(IReadOnlyList<Actor> pair) =>
        Places.Of(pair[0]) is { } from && Places.Of(pair[1]) is { } to ? new(from, to) : null;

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
    private static float Cost(RectangleF[] room, List<RectangleF> taken, List<Arc> leads)
    {
        const float OffTheMap = 5000;
        const float Overlap = 500;
        const float Crossing = 30;
        const int Samples = 40;

        var map = new RectangleF(0, 0, Places.Width, Places.Height);
        var name = room[1];
        var crossings = leads.Sum(arc => Enumerable.Range(0, Samples)
            .Count(sample => name.Contains(new PointF(arc.At((float)sample / Samples)))));
        return (Crossing * crossings)
            + room.Sum(part => (map.Contains(part) ? 0 : OffTheMap) + (Overlap * taken.Count(part.IntersectsWith)));
    }

    private static RectangleF Square(Vector2 centre, float half) =>
        new(centre.X - half, centre.Y - half, 2 * half, 2 * half);
}
