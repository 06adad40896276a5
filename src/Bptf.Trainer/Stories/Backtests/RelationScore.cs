using Bptf.Shared.Alerts;
using Bptf.Shared.Labels;
using Bptf.Shared.Time;

namespace Bptf.Trainer.Stories.Backtests;

/// <param name="Alert">The first alert that told it, or null where none did.</param>
public sealed record RelationOutcome(string Name, DateOnly From, bool Told, string? Alert, string? Headline);

/// <summary>Which known relations a run's firing alerts told. Those outside the tested steps do not count.</summary>
public sealed record RelationScore(int Told, int Missed, IReadOnlyList<RelationOutcome> Relations)
{
    /// <summary>An analyst reads this far down an alert's actors.</summary>
    private const int ActorsRead = 8;

    internal static RelationScore Of(BacktestRun run, IReadOnlyList<Relation> relations, StepCalendar calendar)
    {
        var outcomes = new List<RelationOutcome>();
        foreach (var relation in relations)
        {
            var steps = run.Steps.FindAll(
                one => relation.From <= calendar.LastDayOf(one.Step) && relation.To >= one.Step);
            if (steps.Count > 0)
            {
                var alert = steps.SelectMany(step => step.Alerts).FirstOrDefault(alert => Tells(alert, relation));
                outcomes.Add(new(relation.Name, relation.From, alert is not null, alert?.Id, alert?.Headline));
            }
        }

        var told = outcomes.Count(outcome => outcome.Told);
        return new(told, outcomes.Count - told, outcomes);
    }

    /// <summary>At least three of its cast are of the relation, and they are at least half of its cast.</summary>
    private static bool Tells(Alert alert, Relation relation)
    {
        var cast = alert.Actors.Take(ActorsRead).ToList();
        var shared = cast.Count(actor => relation.Actors.Contains(actor.Code));
        return shared >= 3 && 2 * shared >= cast.Count;
    }
}
