using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>
/// What a monitor has told around a step that it examines again, so that a late finding is sent only once.
/// </summary>
internal sealed class ToldAlerts(IReadOnlyList<ExaminedStep> examined, PairHistory events, int step)
{
    /// <summary>Null where the step has never been examined.</summary>
    public ExaminedStep? Record => examined.FirstOrDefault(one => one.Step == Window.Steps[step].Step);

    public List<Alert> InStep => Firing(step, step);

    /// <summary>Those of the step, and of the steps beside it.</summary>
    public List<Alert> Around => Firing(step - 1, step + 1);

    private Window Window => events.Window;

    /// <summary>Whether a warning lists a pair, and so tells its story.</summary>
    public static bool Tells(Alert alert, Pair pair) =>
        alert.Kind == AlertKind.Surge && alert.Pairs.Select(Pair.Of).Contains(pair);

    /// <summary>
    /// Whether a surge's episode has been told, and as severely: beside the step, or later in the same run of raised
    /// counts.
    /// </summary>
    public bool Includes(Surge surge, Severity severity)
    {
        var last = step + 1;
        while (last < Window.Newest && events.At(surge.Lead.Pair, last).Deviance > 0)
        {
            last++;
        }

        return Firing(step - 1, last).Exists(
            alert => alert.Severity >= severity && surge.Pairs.Any(pair => Tells(alert, pair.Pair)));
    }

    private List<Alert> Firing(int first, int last) =>
    [
        .. examined.Where(one => one.Step >= Window.Steps[first].Step && one.Step <= Window.Steps[last].Step)
            .SelectMany(one => one.Alerts).Where(alert => alert.Status == AlertStatus.Firing),
    ];
}
