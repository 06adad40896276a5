using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Tests.Support;

namespace Bptf.Tests.Web;

/// <summary>
/// A store whose alerts are written by hand, so that what each page must say is known. It covers 1 to 12 March 2024
/// but for the 7th, and its monitor has examined the days from the 6th.
/// </summary>
internal static class Newsroom
{
    public const string Feed = "news";
    public const string Monitor = "desk";
    public const string Clash = "soldiers clash at the border";
    public const string HostileHeadline = $"=cmd {DashboardFixture.Markup} \u001b[2J\u202e";

    private static readonly DateTimeOffset Recorded = new(2024, 3, 13, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Each fires from its first day to its last, and resolves on the day after.</summary>
    private static readonly Story[] Stories =
    [
        new("old", "ISL", "NOR", 8, 8, 0.5, "trawlers seized in a fishing row") { Hindsight = true },
        new("clash", "ISL", "NOR", 11, 12, 0.6, Clash) { CriticalFrom = 12 },
        new("spies", "PER", "CHL", 10, 11, 0.7, "envoy expelled for spying"),
        new("tariff", "NZL", "FJI", 11, 12, 0.3, null),
        new("muted", "KEN", "UGA", 12, 12, 0.4, "herders raid a village"),
        new("hostile", "PRT", "ESP", 12, 12, 0.9, HostileHeadline),
    ];

    /// <summary>Patterns, whose first pair is not their top two actors.</summary>
    private static readonly Story[] Relations =
    [
        new("quota", "ISL", "NOR", 10, 10, 0.8, "fishing quota talks stall")
        {
            Actors = "ISL NOR DNK",
            Became = "desk-clash",
        },
        new("visit", "FRA", "DEU", 11, 11, 0.8, "president visits berlin") { Actors = "FRA DEU" },
        new("summit", "GHA", "MAR", 12, 12, 0.95, "leaders open a summit on rail") { Actors = "KEN GHA MAR NGA EGY" },
        new("pact", "AUS", "JPN", 11, 12, 0.5, HostileHeadline) { Actors = "AUS JPN KOR", Late = true },
    ];

    public static DateOnly Day(int day) => new(2024, 3, day);

    /// <param name="recordSteps">False for a store as version 1.0 left it.</param>
    /// <param name="withRelations">Adds what version 1.2 did: patterns with actors, and a limit of detection.</param>
    public static async Task<Store> WriteAsync(string folder, bool recordSteps = true, bool withRelations = false)
    {
        var store = Store.OpenOrCreate(folder);
        await store.AddAsync(Feed, Events());

        var transitions = new List<AlertTransition>();
        var steps = new List<ExaminedStep>();
        foreach (var day in new[] { 6, 8, 9, 10, 11, 12 })
        {
            var current = Stories.Concat(withRelations ? Relations : [])
                .Where(story => day >= story.First && day <= story.Last + 1).ToList();
            steps.Add(new(Day(day), current.ConvertAll(story => story.On(day))));
            foreach (var story in current.Where(story => story.ChangeOn(day) is not null))
            {
                transitions.Add(new(transitions.Count + 1, story.ChangeOn(day)!.Value, Recorded, story.On(day)));
            }
        }

        store.Journal.Append(Monitor, transitions);
        store.Steps.Record(Monitor, recordSteps ? steps : []);
        store.Monitors.WriteState(new()
        {
            Monitor = new(Monitor, Feed, new(StepSize.Day), 60, 10, 0, 3, [], [19]),
            LastRefit = new(Recorded, Day(12), Day(12), false, 11, 1, true, 0, 0, 20, "none.json.gz", "")
            {
                Limit = withRelations ? new(9, 12, "reports", TooThin: true) : null,
            },
            Firing = Alert.InGiniOrder(steps[^1].Alerts.Where(alert => alert.Status == AlertStatus.Firing)),
            Sequence = transitions.Count,
        });

        var mute = new Mute
        {
            Actors = [Actor.Parse("UGA")],
            Created = Day(12).UtcStart(),
            Until = new(2199, 1, 1),
            Reason = $"known {DashboardFixture.Markup}",
        };
        await new MuteFile(store).AddAsync(mute, default);
        return store;
    }

    /// <summary>A meeting every day; and on the 11th and 12th fighting, told by one article in three copies.</summary>
    private static List<CameoEvent> Events()
    {
        var events = new List<CameoEvent>();
        void Add(int day, string sender, string receiver, string code, string? url) => events.Add(
            StoreFilling.Event(events.Count, Day(day).Iso(), sender, receiver, code) with { Url = url });

        foreach (var day in Enumerable.Range(1, 12).Where(day => day != 7))
        {
            Add(day, "ISL", "NOR", "04", "https://a.example/ministers-meet-over-lunch");
        }

        foreach (var site in new[] { "a", "b", "c" })
        {
            Add(11, "ISL", "NOR", "19", $"https://{site}.example/world/shots-fired-near-the-border");
            Add(12, "ISL", "NOR", "19", $"https://{site}.example/world/{Clash.Replace(' ', '-')}");
        }

        Add(12, "NOR", "ISL", "19", $"https://a.example/world/{Clash.Replace(' ', '-')}");
        Add(12, "NOR", "ISL", "19", null);
        Add(12, "PRT", "ESP", "19", HostileHeadline);
        Add(12, "PRT", "ESP", "19", "javascript:alert(3)");
        foreach (var number in Enumerable.Range(0, 45))
        {
            Add(3, "PER", "CHL", "04", $"https://a.example/{number}");
        }

        return events;
    }

    private sealed record Story(
        string Name, string Sender, string Receiver, int First, int Last, double Gini, string? Headline)
    {
        public int? CriticalFrom { get; init; }

        public bool Hindsight { get; init; }

        public bool Late { get; init; }

        /// <summary>The codes of a pattern's actors. A warning has none here, as in version 1.1.</summary>
        public string? Actors { get; init; }

        public string? Became { get; init; }

        public TransitionKind? ChangeOn(int day) => day switch
        {
            _ when day == First => TransitionKind.Fired,
            _ when day == CriticalFrom => TransitionKind.Escalated,
            _ when day > Last => TransitionKind.Resolved,
            _ => null,
        };

        public Alert On(int day) => Actors is null ? Warning(day) : Warning(day) with
        {
            Kind = AlertKind.Pattern,
            Severity = Severity.Info,
            Actors =
            [
                .. Actors.Split(' ').Select(Actor.Parse).Select((a, i) => new AlertActor(a, a.Name, 1.0 / (i + 1))),
            ],
            Grounds = new(30.6, Expected: 0, Threshold: 0, 44, 9),
            Reason = day > Last ? "It is over." : null,
            Became = day > Last ? Became : null,
            Late = Late,
        };

        private Alert Warning(int day)
        {
            var sender = Actor.Parse(Sender);
            var receiver = Actor.Parse(Receiver);
            var component = new ComponentSummary(
                100 + Array.IndexOf([.. Stories, .. Relations], this),
                Gini,
                Day(First),
                5,
                [new(Sender, sender.Name, 1, 0.9, 1)],
                [new(Receiver, receiver.Name, 1, 0.9, 1)],
                [new("19", "Fight", 1, 0.9, 1)],
                [new(Day(First), 1, 0.9, 1)])
            {
                Headline = Actors is null ? null : Headline,
                Evidence = Actors is null ? [] : [$"https://a.example/{Name}"],
            };
            return new()
            {
                Id = $"{Monitor}-{Name}",
                Kind = AlertKind.Surge,
                Status = day > Last ? AlertStatus.Resolved : AlertStatus.Firing,
                Severity = day >= CriticalFrom ? Severity.Critical : Severity.Warning,
                Monitor = Monitor,
                Feed = Feed,
                StepSize = StepSize.Day,
                Step = Day(day),
                Since = Day(First),
                Title = $"Reports of {sender.Name} and {receiver.Name} on day {day}.",
                Headline = Headline,
                Keywords = Headline is null ? [] : [Headline.Split(' ')[1]],
                Grounds = new(day, 0.5, 20, 4, 9),
                Reason = day > Last ? "It is back at its usual level." : null,
                Hindsight = Hindsight,
                Gini = Gini,
                Score = 50,
                Observed = 5,
                Pairs = [[sender, receiver]],
                PairCounts = [new(sender, receiver, 5, 0.5, 50)],
                Actions = ["19"],
                Series = [.. Enumerable.Range(1, day).Select(CountsOn)],
                Component = component,
            };
        }

        // The second day has an expectation that dwarfs the data, as one step of history can give.
        private static StepCounts CountsOn(int day) => day switch
        {
            2 => new(Day(day), 0, 9000),
            7 => new(Day(day)),
            11 => new(Day(day), 3, 0.5),
            12 => new(Day(day), 5, 0.5),
            _ => new(Day(day), 0, 0.5),
        };
    }
}
