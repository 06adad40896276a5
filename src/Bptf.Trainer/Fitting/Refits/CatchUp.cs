using System.Runtime.CompilerServices;
using Bptf.Shared.Time;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Fitting.Refits;

/// <summary>
/// A step can be examined only in a window that holds its past too, so a long downtime takes several refits.
/// </summary>
internal static class CatchUp
{
    /// <summary>A refit holds the articles of all the steps that it examines, so it takes on only so many.</summary>
    private const int MostDays = 14, MostLongerSteps = 2;

    /// <summary>The windows to fit on the way from the step last examined to the present window.</summary>
    public static async IAsyncEnumerable<Window> WindowsAsync(
        StepReader reader, DateOnly examined, Window present, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var calendar = present.Monitor.Calendar;
        var most = calendar.Size == StepSize.Day ? MostDays : MostLongerSteps;
        var stride = Math.Clamp((present.Monitor.Window - Window.MinSteps) / 2, 1, most);
        for (; present.Until >= calendar.Add(examined, stride + 1); examined = calendar.Add(examined, stride))
        {
            var window = await reader.ReadWindowAsync(calendar.LastDayOf(calendar.Add(examined, stride)), cancellation);
            if (window.Shortfall is null && window.Steps[^1].Step > examined)
            {
                yield return window with { CatchingUpTo = present.Steps[^1].Step };
            }
        }
    }
}
