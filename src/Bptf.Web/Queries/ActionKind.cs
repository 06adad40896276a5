using Bptf.Shared.Cameo;

namespace Bptf.Web.Queries;

public enum ActionKind
{
    All,
    Cooperation,
    Conflict,
}

internal static class ActionKinds
{
    public static bool Includes(this ActionKind kind, int action) => kind switch
    {
        ActionKind.Cooperation => action < Actions.FirstConflict,
        ActionKind.Conflict => action >= Actions.FirstConflict,
        _ => true,
    };
}
