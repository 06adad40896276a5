using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;

namespace Bptf.Web.Queries;

/// <summary>Compares pairs of actors, in either direction.</summary>
internal static class Pairs
{
    public static bool HaveOneLead(Alert one, Alert other) =>
        one.Pairs.Count > 0 && other.Pairs.Count > 0 && one.Pairs[0].All(other.Pairs[0].Contains);

    public static (Actor, Actor) Unordered(Actor one, Actor other) =>
        one.Packed < other.Packed ? (one, other) : (other, one);
}
