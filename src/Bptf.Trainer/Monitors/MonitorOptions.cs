using Bptf.Shared;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Monitors;

/// <summary>One entry of the <c>monitors</c> settings.</summary>
public sealed record MonitorOptions : IValidatedOptions
{
    /// <summary>After the end of the UTC day, and after the hour by which GDELT 1.0 publishes.</summary>
    private const string DefaultSchedule = "0 30 0,12 * * ?";

    /// <summary>The feed to watch. It may be left out where the store has only one.</summary>
    public string? Feed { get; set; }

    public StepSize Step { get; set; } = StepSize.Day;

    public DayOfWeek WeekStart { get; set; } = DayOfWeek.Monday;

    /// <summary>How many steps back the model sees. The default is 90 days, 104 weeks or 60 months.</summary>
    public int? Window { get; set; }

    public int Components { get; set; } = 50;

    public int Seed { get; set; }

    /// <summary>
    /// When to refit, as a cron expression. The default is at 00:30 and 12:30. A refit that finds no new data does
    /// nothing.
    /// </summary>
    public string? Schedule { get; set; }

    /// <summary>Whether new data starts a refit too. The default is true, unless there is a schedule.</summary>
    public bool? RefitOnNewData { get; set; }

    public string TimeZone { get; set; } = "UTC";

    /// <summary>The most warning and critical alerts to expect in a step, on average.</summary>
    public double Sensitivity { get; set; } = 3;

    /// <summary>The most pattern alerts to fire in a step. The default is 5, and 0 turns them off.</summary>
    public int Patterns { get; set; } = MonitorDefinition.DefaultPatterns;

    /// <summary>Alert only on pairs that include one of these actors. The default is all actors.</summary>
    public List<string> Watch { get; set; } = [];

    /// <summary>The root actions that count toward a surge. The default is those of conflict, 10 to 20.</summary>
    public List<int> Actions { get; set; } = [];

    /// <summary>How far the feed may fall behind before it is stale. The default is a step and two days.</summary>
    public int? StaleAfterDays { get; set; }

    /// <summary>How many of the newest models to keep.</summary>
    public int KeepModels { get; set; } = 3;

    public IEnumerable<(string Key, string Problem)> Problems()
    {
        var isCron = Cron.Parse(Schedule ?? DefaultSchedule) is not null;
        var isTimeZone = TimeZoneInfo.TryFindSystemTimeZoneById(TimeZone ?? "", out _);
        (bool Holds, string Key, string Problem)[] rules =
        [
            (Feed is null || NameRule.IsValid(Feed), "feed", NameRule.Rule),
            (Window is null or (>= Fitting.Windows.Window.MinSteps and <= 2000), "window",
                $"must be from {Fitting.Windows.Window.MinSteps} to 2000 steps"),
            (Components is >= 1 and <= 1000, "components", "must be from 1 to 1000"),
            (isCron, "schedule", Cron.Rule),
            (!isCron || !isTimeZone || NextRefit(TimeProvider.System.GetUtcNow()) is not null, "schedule",
                "never fires: no time to come matches it"),
            (isTimeZone, "timeZone", "must be a time zone such as Europe/London"),
            (Sensitivity is > 0 and <= 100, "sensitivity", "must be above 0 and at most 100"),
            (Patterns is >= 0 and <= 50, "patterns", "must be from 0 to 50"),
            (Watch.All(code => Actor.TryParse(code, out _)), "watch", "must list three-letter codes such as FRA"),
            (Actions.All(action => action is >= 1 and <= 20), "actions", "must list root actions from 1 to 20"),
            (StaleAfterDays is null or >= 1, "staleAfterDays", "must be at least 1"),
            (KeepModels >= 1, "keepModels", "must be at least 1"),
        ];
        return rules.Where(rule => !rule.Holds).Select(rule => (rule.Key, rule.Problem));
    }

    internal DateTimeOffset? NextRefit(DateTimeOffset after) =>
        Cron.NextAfter(Schedule ?? DefaultSchedule, TimeZoneInfo.FindSystemTimeZoneById(TimeZone), after);

    internal MonitorDefinition Define(string name, string feed) => new(
        name,
        feed,
        new(Step, Step == StepSize.Week ? WeekStart : DayOfWeek.Monday),
        Window ?? Step switch { StepSize.Day => 90, StepSize.Week => 104, _ => 60 },
        Components,
        Seed,
        Sensitivity,
        [.. Watch.Select(code => Actor.Parse(code).Code).Distinct().Order(StringComparer.Ordinal)],
        Actions.Count > 0 ? [.. Actions.Distinct().Order()] : ActionSet.Conflict.ToList())
    {
        Patterns = Patterns,
    };
}
