using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>Why an alert ends before its story does.</summary>
internal static class Reasons
{
    public const string MonitorRemoved = "Its monitor is no longer in the settings.";
    public const string MonitorChanged = "Its monitor now has another feed or step.";
    public const string OutsideWatchList = "Its actors are no longer on the monitor's watch list.";
    public const string OtherActions = "Its monitor now counts other actions, and those do not stand out.";
    public const string DataRemoved = "The events behind it were removed.";
    public const string DataCorrected =
        "The events behind it were corrected or removed, and the rest do not stand out.";

    public static string PartOf(IReadOnlyList<Actor> lead) =>
        $"Its reports are now part of a larger story, on {Wording.Both(lead)}.";

    public static string GoesOnAs(Alert other) => $"Its story goes on in the alert {other.Id}.";

    public static string BecameWarning(Alert warning) =>
        $"Its story is now a warning, on {Wording.Both(warning.Pairs[0])}.";

    /// <summary>The alert as its last message has it. Its figures stay those of its last firing.</summary>
    public static Alert Withdraw(Alert alert, string reason)
    {
        var subject = alert.Pairs is [var lead, ..] ? Wording.Both(lead) : $"the {alert.Feed} feed";
        return alert with
        {
            Status = AlertStatus.Resolved,
            Reason = reason,
            Title = $"The alert on {subject} has ended. {reason}",
        };
    }
}
