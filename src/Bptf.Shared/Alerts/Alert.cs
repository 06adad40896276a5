using Bptf.Shared.Cameo;
using Bptf.Shared.Time;

namespace Bptf.Shared.Alerts;

public enum AlertKind
{
    /// <summary>Far more events between some actors than their past leads one to expect.</summary>
    Surge,

    /// <summary>An affair between states that the model finds in the newest step, whatever its tone.</summary>
    Pattern,

    /// <summary>The feed has stopped bringing new data.</summary>
    StaleFeed,
}

public enum AlertStatus
{
    Firing,
    Resolved,
}

public enum Severity
{
    Info,
    Warning,
    Critical,
}

/// <summary>One episode, as it stood in its latest step.</summary>
public sealed record Alert
{
    /// <summary>The same for the whole episode, and safe in a URL.</summary>
    public required string Id { get; init; }

    public required AlertKind Kind { get; init; }

    public required AlertStatus Status { get; init; }

    /// <summary>The highest that the episode has reached.</summary>
    public required Severity Severity { get; init; }

    public required string Monitor { get; init; }

    public required string Feed { get; init; }

    public required StepSize StepSize { get; init; }

    /// <summary>The first day of the step that the figures describe.</summary>
    public required DateOnly Step { get; init; }

    /// <summary>The first day of the step in which the episode began.</summary>
    public required DateOnly Since { get; init; }

    /// <summary>Our own sentence: the countries, the kinds of action reported, and observed against expected.</summary>
    public required string Title { get; init; }

    /// <summary>
    /// The words in the address of the article that is most about the story, or null where no source has any. They are
    /// a source's words: show them as a quotation, and never as markup.
    /// </summary>
    public string? Headline { get; init; }

    /// <summary>The few words that set the story's articles apart from the rest of the feed.</summary>
    public IReadOnlyList<string> Keywords { get; init; } = [];

    /// <summary>Those who take part, the largest first. Alerts that were stored before version 1.2 have none.</summary>
    public IReadOnlyList<AlertActor> Actors { get; init; } = [];

    /// <summary>Why it fired, in the units that the monitor judged by. Alerts of version 1.0 have none.</summary>
    public AlertGrounds? Grounds { get; init; }

    /// <summary>Why a resolved alert ended, as a sentence, where that is not simply that its story faded.</summary>
    public string? Reason { get; init; }

    /// <summary>The id of the warning that a resolved pattern turned into.</summary>
    public string? Became { get; init; }

    /// <summary>Whether it was found in data that arrived after a later step had been examined.</summary>
    public bool Late { get; init; }

    /// <summary>Whether the episode was over before the monitor first looked. Such an alert is never sent.</summary>
    public bool Hindsight { get; init; }

    /// <summary>The Gini coefficient of <see cref="Component"/>, or 0 where there is none.</summary>
    public double Gini { get; init; }

    /// <summary>How surprising the counts are, on the scale of the monitor's threshold.</summary>
    public double Score { get; init; }

    public long Observed { get; init; }

    public double Expected { get; init; }

    /// <summary>
    /// Pairs of actors, led by the one the story is about. The actor that did more comes first in each.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<Actor>> Pairs { get; init; } = [];

    /// <summary>The figures of each of <see cref="Pairs"/>, in the same order.</summary>
    public IReadOnlyList<PairCounts> PairCounts { get; init; } = [];

    /// <summary>The root actions that the counts are of, as <c>01</c> to <c>20</c>.</summary>
    public IReadOnlyList<string> Actions { get; init; } = [];

    /// <summary>The counts of all the pairs together over recent steps, oldest first.</summary>
    public IReadOnlyList<StepCounts> Series { get; init; } = [];

    public ComponentSummary? Component { get; init; }

    /// <summary>The sources that reported most of these events. They come from the feed, and may not be URLs.</summary>
    public IReadOnlyList<string> Evidence { get; init; } = [];

    /// <summary>The top actors and the date, to give to a search engine.</summary>
    public string SearchPhrase { get; init; } = "";

    public static IReadOnlyList<Alert> InGiniOrder(IEnumerable<Alert> alerts) =>
        [.. alerts.OrderByDescending(a => a.Gini).ThenByDescending(a => a.Score).ThenBy(
            a => a.Id, StringComparer.Ordinal)];

    /// <summary>The order for people: the most severe first, and then by Gini.</summary>
    public static IReadOnlyList<Alert> InReadingOrder(IEnumerable<Alert> alerts) =>
        [.. InGiniOrder(alerts).OrderByDescending(alert => alert.Severity)];
}

/// <param name="Weight">The share of the alert's reports, or events, that the actor takes part in.</param>
public sealed record AlertActor(Actor Code, string Name, double Weight);

/// <summary>What an alert was judged by in its step.</summary>
/// <param name="Reports">Its reports, with copies as one, or where the feed names no sources, its events.</param>
/// <param name="Expected">How many of those its past led one to expect.</param>
/// <param name="Threshold">The <see cref="Alert.Score"/> from which a surge was a warning.</param>
/// <param name="Articles">Its distinct articles, with copies as one, or null where the feed names none.</param>
/// <param name="Sites">The distinct sites that carried those, or null likewise.</param>
public sealed record AlertGrounds(double Reports, double Expected, double Threshold, int? Articles, int? Sites);

/// <summary>The events between two actors in one step, in both directions.</summary>
public sealed record PairCounts(Actor Sender, Actor Receiver, long Observed, double Expected, double Score);

/// <summary>A missing step has no counts, and one with no past to go by has no expectation.</summary>
public sealed record StepCounts(DateOnly Step, long? Observed = null, double? Expected = null);

/// <summary>What <c>bptf alerts --json</c> and <c>GET /api/alerts</c> answer.</summary>
public sealed record AlertList(IReadOnlyList<Alert> Alerts);
