using Bptf.Shared;
using Bptf.Shared.Time;

namespace Bptf.Storage.Monitors;

/// <summary>How large a new dispute must be before a monitor warns of it.</summary>
/// <param name="Reports">About how many reports it needs in one step, or events where the feed has no articles.</param>
/// <param name="Usual">How many of the same a usual step has between all pairs, of the monitor's actions.</param>
/// <param name="Unit"><c>reports</c> or <c>events</c>.</param>
/// <param name="TooThin">Whether that is so much of the whole feed that silence says little.</param>
public sealed record DetectionLimit(int Reports, double Usual, string Unit, bool TooThin)
{
    /// <summary>The limit in a sentence, with the remedy where the feed is too thin.</summary>
    public string Describe(StepSize step)
    {
        var limit = $"A new dispute needs about {Reports:N0} {Unit} in a {step.Word()} to raise a warning.";
        if (!TooThin)
        {
            return limit;
        }

        var remedy =
            step == StepSize.Month ? "Add more sources." : $"Use a step of a {(step + 1).Word()}, or more data.";
        return $"{limit} The feed is too thin to judge: a usual {step.Word()} has {Usual:N0} in all, " +
            $"so silence says little. {remedy}";
    }
}
