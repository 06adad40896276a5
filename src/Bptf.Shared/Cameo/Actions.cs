namespace Bptf.Shared.Cameo;

/// <summary>CAMEO's twenty root actions, numbered from 1.</summary>
public static class Actions
{
    public const int Count = 20;

    /// <summary>The first of the actions that CAMEO counts as verbal or material conflict.</summary>
    public const int FirstConflict = 10;

    private static readonly string[] Names =
    [
        "Make statement", "Appeal", "Intend to cooperate", "Consult", "Cooperate (diplomatic)",
        "Cooperate (material)", "Aid", "Yield", "Investigate", "Demand",
        "Disapprove", "Reject", "Threaten", "Protest", "Show force",
        "Reduce relations", "Coerce", "Assault", "Fight", "Mass violence",
    ];

    /// <summary>The two-digit code, <c>01</c> to <c>20</c>.</summary>
    public static string Code(int action) => CameoCode.OfAction(action).ToString();

    public static string Name(int action) => Names[action - 1];

    /// <summary>GDELT's QuadClass: 1 verbal and 2 material cooperation, 3 verbal and 4 material conflict.</summary>
    public static int QuadClass(int action) => action switch { <= 5 => 1, <= 9 => 2, <= 14 => 3, _ => 4 };
}
