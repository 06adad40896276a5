using Bptf.Shared.Cameo;

namespace Bptf.Ingestor.Synthetic;

public enum PlantedKind
{
    /// <summary>A dispute between states, which must raise an alert.</summary>
    Crisis,

    /// <summary>Talks, aid or an alliance, which may be a pattern and must raise no warning.</summary>
    Cooperation,

    /// <summary>A crime or a remembrance that the coder takes for conflict between states.</summary>
    Miscoded,

    /// <summary>One article that many sites carry.</summary>
    Copied,
}

/// <summary>Some days on which one actor and some others are in the news together far more than usual.</summary>
/// <param name="Others">The first gets most of the events.</param>
/// <param name="Levels">For each day, its articles as a share of a usual day's.</param>
/// <param name="Headlines">Patterns for <see cref="Slugs"/>.</param>
public sealed record PlantedStory(
    string Name,
    PlantedKind Kind,
    DateOnly Start,
    Actor Actor,
    IReadOnlyList<Actor> Others,
    IReadOnlyList<int> Actions,
    IReadOnlyList<double> Levels,
    IReadOnlyList<string> Headlines)
{
    public bool IsCrisis => Kind == PlantedKind.Crisis;

    public double LevelOn(DateOnly day) => Levels.ElementAtOrDefault(day.DayNumber - Start.DayNumber);
}
