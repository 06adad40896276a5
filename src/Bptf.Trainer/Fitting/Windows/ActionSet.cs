using Bptf.Shared.Cameo;

namespace Bptf.Trainer.Fitting.Windows;

/// <summary>Some of the root actions, as one bit each.</summary>
internal readonly record struct ActionSet(int Bits)
{
    public static readonly ActionSet All = Of(Enumerable.Range(1, Actions.Count));
    public static readonly ActionSet Conflict = Of(All.ToList().Where(action => action >= Actions.FirstConflict));

    /// <summary>Show force, assault, fight and mass violence.</summary>
    public static readonly ActionSet Force = Of([15, 18, 19, 20]);

    /// <summary>Whether it has no action but those of conflict.</summary>
    public bool IsConflict => (Bits & ~Conflict.Bits) == 0;

    public static ActionSet Of(IEnumerable<int> actions) => new(actions.Aggregate(0, (bits, one) => bits | (1 << one)));

    public bool Contains(int action) => (Bits & (1 << action)) != 0;

    public ActionSet With(int action) => new(Bits | (1 << action));

    public List<int> ToList() => [.. Enumerable.Range(1, Actions.Count).Where(Contains)];
}
