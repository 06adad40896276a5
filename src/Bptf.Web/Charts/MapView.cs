using System.Numerics;

namespace Bptf.Web.Charts;

/// <summary>The part of the world that the map shows, enlarged to fill it.</summary>
/// <param name="Corner">The place that comes to the top left.</param>
internal sealed record MapView(Vector2 Corner, float Zoom)
{
    /// <summary>Any closer, and the coarse outline of the land would no longer tell where one is.</summary>
    private const float MostZoom = 2;

    private static readonly Vector2 Size = new(Places.Width, Places.Height);

    /// <summary>Room around the outermost places, for their pins and the bends of their links.</summary>
    private static readonly Vector2 Margin = new(110, 130);

    public static MapView Around(List<Vector2> places)
    {
        if (places is [])
        {
            return new(Vector2.Zero, 1);
        }

        var (least, most) = (places.Aggregate(Vector2.Min) - Margin, places.Aggregate(Vector2.Max) + Margin);
        var fits = Size / (most - least);
        var zoom = Math.Clamp(Math.Min(fits.X, fits.Y), 1, MostZoom);
        var shown = Size / zoom;
        return new(Vector2.Clamp((least + most - shown) / 2, Vector2.Zero, Size - shown), zoom);
    }

    public Vector2 Show(Vector2 place) => (place - Corner) * Zoom;
}
