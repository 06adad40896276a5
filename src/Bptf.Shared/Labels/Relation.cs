using Bptf.Shared.Cameo;

namespace Bptf.Shared.Labels;

/// <summary>A known affair of three or more states, friendly or hostile, from one day to another.</summary>
public sealed record Relation(DateOnly From, DateOnly To, IReadOnlyList<Actor> Actors, string Name);
