namespace Bptf.Trainer.Stories.Surges;

/// <summary>The numbers that depend on what is counted. Their values are in <see cref="Tuning"/>.</summary>
internal sealed record SurgeRules
{
    /// <summary>Where few pairs have enough reports to show a variance, they are the ones in crisis.</summary>
    public required int LeastMeasuredPairs { get; init; }

    /// <summary>The most that is assumed of a feed with fewer such pairs.</summary>
    public required double UnmeasuredDispersion { get; init; }

    /// <summary>How much a score gains from being spread over directions and actions.</summary>
    public required double BreadthPower { get; init; }

    /// <summary>The threshold, over the score that earlier surges reached as often as the allowance permits.</summary>
    public required double Margin { get; init; }

    /// <summary>The least critical score, over all that a usual step has between all pairs.</summary>
    public required double CriticalShare { get; init; }
}
