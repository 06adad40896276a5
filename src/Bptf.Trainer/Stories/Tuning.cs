using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories;

/// <summary>
/// Every number that steers detection. One set serves all feeds and steps. After changing any, run the back-tests in
/// docs/benchmarks.md.
/// </summary>
internal static class Tuning
{
    // What a day is judged by.

    /// <summary>The share of a day's events that must name their source, for its articles to stand for it.</summary>
    public const double LeastSourcedShare = 0.8;

    /// <summary>
    /// The share of reports whose headline must name one of their actors, for a headline that does not to mean
    /// anything. English news is far above it, and other languages and bare ids are below.
    /// </summary>
    public const double LeastNamingShare = 0.15;

    /// <summary>
    /// How many steps just before must have had the same basis. Until then, a step is judged by counts.
    /// </summary>
    public const int StepsToChangeBasis = 4;

    /// <summary>The share of a word's articles that an actor must be in, for the word to be one of its names.</summary>
    public const double LearnedNameShare = 0.75;

    /// <summary>A word names no actor where another is in this share as many: it is a word of their story.</summary>
    public const double RivalNameShare = 0.85;

    // What a report counts for. The factors multiply.

    /// <summary>Coders leave most states' roles blank, so a report without one is only somewhat weaker.</summary>
    public const double NoStateActorWeight = 0.7;

    /// <summary>About the mean of known roles, so that a feed that starts to give them keeps its level.</summary>
    public const double UnknownRoleWeight = 0.8;

    /// <summary>An article about two states nearly always has both in its headline.</summary>
    public const double NamesOneWeight = 0.08, NamesNeitherWeight = 0.01;

    /// <summary>An address without words could be about anything, so it gets about the mean weight.</summary>
    public const double NoHeadlineWeight = 0.12;

    /// <summary>With a third country in the headline, the two may only be mentioned together.</summary>
    public const double NamesOthersWeight = 0.5;

    /// <summary>
    /// For a headline with no word of a dispute, and for one with a word of crime, sport and the like.
    /// </summary>
    public const double NoDisputeWeight = 0.5, PrivateLifeWeight = 0.3;

    // What is expected of a pair.

    /// <summary>After this many steps, a step counts half toward a pair's usual share.</summary>
    public const double HalfLifeSteps = 8;

    /// <summary>Added to each pair's past, so that one never seen before is unlikely, not impossible.</summary>
    public const double PriorEvents = 1;

    /// <summary>
    /// The first steps have too little past for their expectations, or their scores, to mean anything.
    /// </summary>
    public const int UnsettledSteps = 3;

    /// <summary>How many earlier steps set the noise and the threshold.</summary>
    public const int Lookback = 26;

    /// <summary>
    /// Articles are dear to read. Weekly and monthly monitors look back on them for only so many days, though never for
    /// fewer than <see cref="LeastStepsOfArticles"/>.
    /// </summary>
    public const int DaysOfArticles = 120, LeastStepsOfArticles = 8;

    // Noise.

    /// <summary>Below this many events, a pair says too little about its variance.</summary>
    public const int LeastEventsForVariance = 8;

    /// <summary>Allows for the error of an expectation, and for the median of a skewed estimate lying low.</summary>
    public const double DispersionMargin = 1.25;

    /// <summary>From this correlation between steps, at so many standard errors, a feed behaves like news.</summary>
    public const double LeastPersistence = 0.03, PersistenceErrors = 2.5;

    /// <summary>In a feed that is only noise, how many alerts may be false in a step.</summary>
    public const double FalseAlerts = 0.05, FalseCriticalAlerts = 0.0001;

    // Surges.

    /// <summary>
    /// A pair surges with this many times what was expected, where noise gives that at most so often.
    /// </summary>
    public const double LeastRatio = 1.5, MostChance = 0.2;

    /// <summary>The lowest threshold, as a multiple of the feed's dispersion.</summary>
    public const double LeastDispersions = 3.5;

    /// <summary>The share of the threshold that keeps an alert firing.</summary>
    public const double Hold = 0.75;

    /// <summary>Where the feed has headlines, one article is never enough for a new warning.</summary>
    public const int LeastArticles = 2;

    // Stories.

    /// <summary>The share of a pair's reports that must be a larger pair's articles too, to be of its story.</summary>
    public const double SameArticles = 0.4;

    /// <summary>
    /// The share of a pair's reports that an episode must be allotted to tell its surge, or two pairs' alike.
    /// </summary>
    public const double SameEpisode = 0.3;

    /// <summary>The share of an episode's headlines that an alert's keywords must stand in, to carry it on.</summary>
    public const double SameWords = 0.25;

    /// <summary>Where headlines tell, a pair with under this share of the lead's score is not worth naming.</summary>
    public const double LeastPartnerScore = 0.2;

    /// <summary>How many times more prominent another pair must be, to take the lead of a firing alert.</summary>
    public const double LeadersEdge = 3;

    /// <summary>
    /// A pair that takes the lead with this many times an alert's last score is no echo of it, but news.
    /// </summary>
    public const double Outgrown = 1.5;

    // Episodes and patterns.

    /// <summary>The share of an episode's articles, or events, that an actor must be in to take part.</summary>
    public const double CastShareOfArticles = 0.15, CastShareOfEvents = 0.06;

    /// <summary>Or this share of the second actor's share, where that is less.</summary>
    public const double CastShareOfSecond = 0.4;

    /// <summary>Fewer articles or events are no affair.</summary>
    public const double LeastPatternSize = 3;

    /// <summary>The share of its headlines that must have no word of crime, accident, sport or the like.</summary>
    public const double LeastPublicShare = 0.65;

    /// <summary>Unrelated headlines that happen to share words gain under a third of this, at any volume.</summary>
    public const double LuckiestGain = 30;

    /// <summary>Patterns are for what pairs cannot show, so an affair of only two states counts for less.</summary>
    public const double BilateralWeight = 0.2;

    /// <summary>
    /// A firing pattern counts this many times, so that it does not come and go at the edge of the list.
    /// </summary>
    public const double FiringWeight = 1.5;

    /// <summary>The cosine of two casts from which they are one relation in a step, and from step to step.</summary>
    public const double SameCast = 0.85, LastingCast = 0.7;

    /// <summary>The number of directions and actions that a new dispute's reports mostly fall in.</summary>
    public const double UsualBreadth = 3;

    /// <summary>A feed is too thin where a new dispute needs this share of all that a usual step has.</summary>
    public const double ThinShare = 0.15;

    /// <summary>How many steps back a change in the counts has a step examined again.</summary>
    public const int LateSteps = 7;

    // The allowance of alerts.

    /// <summary>The share of the sensitivity to aim for, which leaves room for alerts that go on.</summary>
    public const double AimedShare = 0.9;

    /// <summary>The share of it that is kept for critical alerts, which are never held back.</summary>
    public const double ReservedShare = 0.03;

    /// <summary>The least and the most to aim for in one step, as shares of the sensitivity.</summary>
    public const double LeastAim = 0.25, MostAim = 1.5;

    /// <summary>Over how many steps unused alerts may be saved up, and spent again.</summary>
    public const int CreditSteps = 8;

    // Severity.

    /// <summary>A critical score is at least this many thresholds.</summary>
    public const double CriticalThresholds = 3;

    /// <summary>It must be this many times larger, where little force is reported.</summary>
    public const double CriticalWithoutForce = 2.5;

    /// <summary>The share of a story's reports that must be of a show or use of force.</summary>
    public const double ForceShare = 1.0 / 3;

    /// <summary>
    /// From this many times its level before the onset, a story that no longer stands out is still high.
    /// </summary>
    public const double StillHigh = 3;

    /// <summary>Such a story is one episode while it keeps this share of the episode's mean level.</summary>
    public const double StillGoing = 0.8;

    /// <summary>The share of a pair's reports that must go one way, for an alert to say which.</summary>
    public const double ClearDirection = 0.85;

    // Rows are noisy, so a surge in them must be broad. Its threshold is the rank that the allowance buys.
    private static readonly SurgeRules ForCounts = new()
    {
        LeastMeasuredPairs = 3,
        UnmeasuredDispersion = 3,
        BreadthPower = 1,
        Margin = 1,
        CriticalShare = 0.7,
    };

    // Weighted reports are few and clean. A real dispute stands well clear of the day's usual surges, and most days
    // have fewer such than the allowance.
    private static readonly SurgeRules ForHeadlines = new()
    {
        LeastMeasuredPairs = 10,
        UnmeasuredDispersion = 1,
        BreadthPower = 0.5,
        Margin = 3.7,
        CriticalShare = 0.45,
    };

    public static SurgeRules RulesFor(Basis basis) => basis == Basis.Headlines ? ForHeadlines : ForCounts;
}
