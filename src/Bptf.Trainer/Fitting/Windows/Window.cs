using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using Bptf.Shared;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;

namespace Bptf.Trainer.Fitting.Windows;

/// <summary>All that one refit may see. Missing steps, and steps without a single event, are not in it.</summary>
/// <param name="Until">The last day used.</param>
/// <param name="IsOpen">Whether more data is still to come for the newest step.</param>
internal sealed record Window(MonitorDefinition Monitor, IReadOnlyList<StepData> Steps, DateOnly Until, bool IsOpen)
{
    /// <summary>The fewest steps in which one can be told from the others' noise.</summary>
    public const int MinSteps = 7;

    public int Newest => Steps.Count - 1;

    /// <summary>The data's newest step, where a monitor is catching up and the data goes on after the window.</summary>
    public DateOnly? CatchingUpTo { get; init; }

    public RecentDays? Recent { get; init; }

    /// <summary>Why the window cannot be fitted, or null where it can.</summary>
    public string? Shortfall
    {
        get
        {
            var size = Monitor.Calendar.Size.Word();
            if (Recent?.TotalsOf is { } totals && totals.Size > Monitor.Calendar.Size)
            {
                var theirs = totals.Size.Word();
                var weekStart = totals.Size == StepSize.Week ? $" --week-start {totals.WeekStart.Word()}" : "";
                return $"The feed holds a total for each {theirs}, and says nothing of single {size}s. " +
                    $"Use --step {theirs}{weekStart}.";
            }

            return Steps.Count >= MinSteps
                ? null
                : $"Waiting for history: {MinSteps} {size}s with events are needed, and the window has {Steps.Count}.";
        }
    }

    /// <summary>The first step of the window that ends on a day.</summary>
    public static DateOnly StartFor(MonitorDefinition monitor, DateOnly until) =>
        monitor.Calendar.Add(monitor.Calendar.StartOf(until), 1 - monitor.Window);

    /// <summary>Every step from one of the window's to another, with its index or, where it is missing, null.</summary>
    public IEnumerable<(DateOnly Step, int? Index)> Axis(int first, int last)
    {
        foreach (var step in Monitor.Calendar.Steps(Steps[first].Step, Steps[last].Step))
        {
            yield return (step, Steps[first].Step == step ? first++ : null);
        }
    }

    /// <summary>
    /// The index of the first step that begins on or after a day, which is past the end where none does.
    /// </summary>
    public int IndexFrom(DateOnly day) => Steps.TakeWhile(step => step.Step < day).Count();

    /// <summary>
    /// Whether a step reaches into the data's last week. Only such steps get patterns and keep all their articles, so
    /// that a long look back is quick and small.
    /// </summary>
    public bool IsRecent(int step) =>
        Monitor.Calendar.LastDayOf(Steps[step].Step) >= (CatchingUpTo ?? Steps[^1].Step).AddDays(-7);

    /// <summary>Lets go of what only the recent steps need.</summary>
    public void ThinOldReports()
    {
        foreach (var day in Steps.Where((_, step) => !IsRecent(step)).SelectMany(step => step.Reports))
        {
            day.Thin();
        }
    }

    public bool IsStillFilling(int step) => IsOpen && step == Newest;

    public string Fingerprint()
    {
        var hash = new XxHash128();
        hash.Append(JsonSerializer.SerializeToUtf8Bytes(Monitor, Json.Options));
        hash.Append([IsOpen ? (byte)1 : (byte)0]);
        foreach (var step in Steps)
        {
            hash.Append(MemoryMarshal.AsBytes(step.Cells.AsSpan()));
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
