using Bptf.Shared.Cameo;

namespace Bptf.Trainer.Backtests;

/// <summary>The onset of a known crisis between an actor and any of its counterparts.</summary>
public sealed record Crisis(DateOnly Date, Actor Actor, IReadOnlyList<Actor> Counterparts, string Name);
