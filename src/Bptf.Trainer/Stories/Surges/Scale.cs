namespace Bptf.Trainer.Stories.Surges;

/// <summary>The numbers that depend on what is counted. Their values are in <see cref="Tuning"/>.</summary>
internal sealed record Scale
{
    /// <summary>Where few pairs have enough reports to show a variance, they are the ones in crisis.</summary>
    public required int LeastMeasuredPairs { get; init; }

    /// <summary>The most that is assumed of a feed with fewer such pairs.</summary>
    public required double UnmeasuredDispersion { get; init; }

    /// <summary>A pair surges with this many times what was expected of it.</summary>
    public required double LeastRatio { get; init; }

    /// <summary>And where noise is at most this likely to give so many.</summary>
    public required double MostChance { get; init; }

    /// <summary>How much a score gains from being spread over directions and actions.</summary>
    public required double BreadthPower { get; init; }

    /// <summary>The threshold, over the score that earlier surges reached as often as the allowance permits.</summary>
    public required double Margin { get; init; }

    /// <summary>The lowest threshold, however quiet the feed.</summary>
    public required double LeastScore { get; init; }

    /// <summary>The lowest threshold, as a multiple of the feed's dispersion.</summary>
    public required double LeastDispersions { get; init; }

    /// <summary>The share of the threshold that keeps an alert firing.</summary>
    public required double Hold { get; init; }

    /// <summary>How many distinct articles a new alert needs.</summary>
    public required int LeastArticles { get; init; }
}
