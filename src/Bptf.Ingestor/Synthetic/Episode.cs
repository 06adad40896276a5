using Bptf.Shared.Cameo;

namespace Bptf.Ingestor.Synthetic;

/// <summary>Some days on which one actor and some others have far more to do with each other than usual.</summary>
/// <param name="Others">The first gets most of the events.</param>
/// <param name="Levels">For each day, its events as a share of a usual day's.</param>
public sealed record Episode(
    string Name,
    DateOnly Start,
    Actor Actor,
    IReadOnlyList<Actor> Others,
    IReadOnlyList<int> Actions,
    IReadOnlyList<double> Levels)
{
    /// <summary>How long the script is. A longer history plays it again with other actors.</summary>
    internal const int CycleDays = 120;

    public bool IsCrisis => Actions[0] >= Shared.Cameo.Actions.FirstConflict;

    /// <summary>Invented quarrels, between countries that are picked for having none.</summary>
    internal static Episode[] Script(DateOnly lastDay)
    {
        Episode Before(int days, string name, string actors, int[] actions, params double[] levels) => new(
            name, lastDay.AddDays(-days), Actor.Parse(actors[..3]),
            [.. actors.Split(' ')[1..].Select(Actor.Parse)], actions, levels);

        return
        [
            Before(72, "Trade talks", "SGP URY IRL", [4, 3, 5, 6], 0.03, 0.07, 0.08, 0.03),
            Before(51, "Flood relief", "CHE NPL", [7, 2, 3], 0.08, 0.06, 0.04, 0.02, 0.01),
            Before(18, "Airspace row", "FIN MNG", [11, 13, 15, 12], 0.012, 0.06, 0.05, 0.02),
            Before(9, "Embassy closure", "CRI AUT", [16, 11, 14, 10], 0.05, 0.04, 0.02),
            Before(4, "Fishing standoff", "ISL PRT IRL NOR", [15, 13, 17, 11, 16], 0.02, 0.05, 0.08, 0.1, 0.12),
            Before(1, "Trade embargo", "NZL CHL URY", [16, 12, 11, 10], 0.03, 0.05),
            Before(0, "Regional summit", "KEN GHA MAR", [4, 5, 3], 0.09),
        ];
    }
}
