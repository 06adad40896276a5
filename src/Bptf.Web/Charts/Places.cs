using System.Globalization;
using System.Numerics;
using Bptf.Shared.Cameo;
using Bptf.Web.Parts;

namespace Bptf.Web.Charts;

/// <summary>
/// The land and a point for each actor, in the map's own units. Both are derived from Natural Earth's public-domain
/// data, in its projection, centred on 11° east. Regions, some small territories and the widest countries are placed
/// by hand.
/// </summary>
internal static class Places
{
    public const int Width = 2000;
    public const int Height = 920;

    private static readonly Dictionary<Actor, Vector2> Points = EmbeddedAssets.Read("places.tsv")
        .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        .Select(line => line.Split('\t'))
        .ToDictionary(cells => Actor.Parse(cells[0]), cells => new Vector2(Number(cells[1]), Number(cells[2])));

    /// <summary>The outline of the land, as the data of an SVG path.</summary>
    public static string Land { get; } = EmbeddedAssets.Read("land.path").ReplaceLineEndings("");

    /// <summary>Null for an actor of a user's own, which has no place.</summary>
    public static Vector2? Of(Actor actor) => Points.TryGetValue(actor, out var point) ? point : null;

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
