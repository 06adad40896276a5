using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>
/// What a monitor has told of a step that it examines again, so that a late finding is sent only once.
/// </summary>
internal sealed class ToldAlerts
{
    public ToldAlerts(IReadOnlyList<ExaminedStep> examined, Window window, int step)
    {
        IEnumerable<Alert> Firing(DateOnly first, DateOnly last) => examined
            .Where(one => one.Step >= first && one.Step <= last)
            .SelectMany(one => one.Alerts).Where(alert => alert.Status == AlertStatus.Firing);

        var date = window.Steps[step].Step;
        Record = examined.FirstOrDefault(one => one.Step == date);
        InStep = [.. Firing(date, date)];

        // A story that was told on either side of the step is the same episode.
        var around = Firing(window.Steps[step - 1].Step, window.Monitor.Calendar.Add(date, 1));
        Warnings = [.. around.Where(alert => alert.Kind == AlertKind.Surge)];
    }

    /// <summary>Null where the step has never been examined.</summary>
    public ExaminedStep? Record { get; }

    public List<Alert> InStep { get; }

    /// <summary>Those of the step, and of the steps beside it.</summary>
    public List<Alert> Warnings { get; }

    public bool Includes(Surge surge) => Warnings.Exists(warning =>
        warning.Pairs.Select(Pair.Of).Contains(surge.Lead.Pair)
        || surge.Pairs.Any(pair => pair.Pair == Pair.Of(warning.Pairs[0])));
}
