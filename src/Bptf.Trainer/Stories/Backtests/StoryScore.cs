using Bptf.Shared.Alerts;
using Bptf.Shared.Labels;
using Bptf.Shared.Time;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Backtests;

/// <param name="Fault">Why it is wrong, as a phrase.</param>
public sealed record WrongAlert(
    string Id, DateOnly Step, Severity Severity, string? Headline, string Title, string Fault);

/// <param name="Alert">The first alert that told it, or null where none did.</param>
public sealed record StoryOutcome(string Name, DateOnly From, bool Found, string? Alert);

/// <summary>
/// How a run's new warning and critical alerts did against a list of stories, in the days that the list spans.
/// </summary>
/// <param name="Right">Those that tell a story which no other firing alert tells already.</param>
public sealed record StoryScore(
    int Alerts,
    int Right,
    int Critical,
    int CriticalRight,
    int CrisesFound,
    IReadOnlyList<StoryOutcome> Crises,
    IReadOnlyList<WrongAlert> Wrong)
{
    internal static StoryScore Of(BacktestRun run, IReadOnlyList<Story> stories, StepCalendar calendar)
    {
        List<Story> Told(Alert alert, DateOnly step) => [.. stories.Where(story =>
            story.From <= calendar.LastDayOf(step) && story.To >= step
            && story.Pairs.Any(pair => new Pair(pair.One, pair.Other) == Pair.Of(alert.Pairs[0])))];

        var fired = run.Fired.FindAll(one => one.Alert.Severity > Severity.Info);
        var judged = fired.FindAll(one => stories.Any(story => story.From <= calendar.LastDayOf(one.Step))
            && stories.Any(story => story.To >= one.Step));
        var wrong = new List<WrongAlert>();
        foreach (var (_, step, alert) in judged)
        {
            var told = Told(alert, step);
            var older = fired.TakeWhile(one => one.Alert.Id != alert.Id).Select(one => one.Alert.Id).ToHashSet();
            var first = run.Steps.First(one => one.Step == step).Alerts
                .FirstOrDefault(other => older.Contains(other.Id) && Told(other, step).Intersect(told).Any());
            if (told.Count == 0 || first is not null)
            {
                var fault = first is null ? "tells no listed story" : $"repeats {first.Id}";
                wrong.Add(new(alert.Id, step, alert.Severity, alert.Headline, alert.Title, fault));
            }
        }

        var firing = run.Steps.SelectMany(step => step.Alerts, (step, alert) => (step.Step, Alert: alert))
            .Concat(fired.Select(one => (one.Step, one.Alert)))
            .Where(one => one.Alert.Severity > Severity.Info).ToList();
        var crises = stories
            .Where(story => story.IsCrisis && story.To >= run.Steps[0].Step)
            .Where(story => story.From <= calendar.LastDayOf(run.Steps[^1].Step))
            .Select(story => (story, firing.Find(one => Told(one.Alert, one.Step).Contains(story)).Alert))
            .Select(one => new StoryOutcome(one.story.Name, one.story.From, one.Alert is not null, one.Alert?.Id))
            .ToList();

        var critical = firing.Where(one => one.Alert.Severity == Severity.Critical).Select(one => one.Alert.Id)
            .Intersect(judged.Select(one => one.Alert.Id)).ToList();
        return new(
            judged.Count,
            judged.Count - wrong.Count,
            critical.Count,
            critical.Except(wrong.Select(alert => alert.Id)).Count(),
            crises.Count(crisis => crisis.Found),
            crises,
            wrong);
    }
}
