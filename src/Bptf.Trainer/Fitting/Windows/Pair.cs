using Bptf.Shared.Cameo;

namespace Bptf.Trainer.Fitting.Windows;

/// <summary>Two actors, whichever of them acts.</summary>
internal readonly record struct Pair
{
    public Pair(Actor one, Actor other) => (First, Second) = one.Packed < other.Packed ? (one, other) : (other, one);

    public Actor First { get; }

    public Actor Second { get; }

    public static Pair Of(IReadOnlyList<Actor> actors) => new(actors[0], actors[1]);

    public bool Includes(Actor actor) => actor == First || actor == Second;

    public bool SharesActorWith(Pair other) => Includes(other.First) || Includes(other.Second);

    public override int GetHashCode() => (First.Packed << 16) | Second.Packed;
}
