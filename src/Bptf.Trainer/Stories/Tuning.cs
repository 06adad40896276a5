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

    // What a report counts for. The factors multiply.

    /// <summary>Coders leave most states' roles blank, so a report without one is only somewhat weaker.</summary>
    public const double NoStateActorWeight = 0.7;

    /// <summary>About the mean of known roles, so that a feed that starts to give them keeps its level.</summary>
    public const double UnknownRoleWeight = 0.8;

    /// <summary>A publisher's count of sources includes copies, so it can at most double a report.</summary>
    public const double SourcesThatDouble = 20;

    /// <summary>An article about two states nearly always has both in its headline.</summary>
    public const double NamesOneWeight = 0.08, NamesNeitherWeight = 0.01;

    /// <summary>An address without words could be about anything, so it gets about the mean weight.</summary>
    public const double NoHeadlineWeight = 0.12;

    /// <summary>With a third country in the headline, the two may only be mentioned together.</summary>
    public const double NamesOthersWeight = 0.7;

    /// <summary>
    /// For a headline with no word of a dispute, and for one with a word of crime, sport and the like.
    /// </summary>
    public const double NoDisputeWeight = 0.5, PrivateLifeWeight = 0.3;

    /// <summary>For one with a word of help or agreement, where it is conflict that counts.</summary>
    public const double CooperationWeight = 0.5;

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

    /// <summary>From this correlation between steps, at three standard errors, a feed behaves like news.</summary>
    public const double LeastPersistence = 0.07;

    /// <summary>In a feed that is only noise, how many alerts may be false in a step.</summary>
    public const double FalseAlerts = 0.05;

    // Stories.

    /// <summary>The share of a pair's reports that must be a larger pair's articles too, to be of its story.</summary>
    public const double SameArticles = 0.4;

    /// <summary>
    /// The cosine of two pairs' headline words from which they are one story, if they share an actor.
    /// </summary>
    public const double SameWords = 0.25;

    /// <summary>
    /// How many of an alert's keywords a pair must have among twice as many top words, to carry it on.
    /// </summary>
    public const int SameKeywords = 3;

    /// <summary>The share of two pairs' events that the same components must explain, likewise.</summary>
    public const double SameComponents = 0.5;

    /// <summary>Where headlines tell, a pair with under this share of the lead's score is not worth naming.</summary>
    public const double LeastPartnerScore = 0.2;

    /// <summary>How many times more prominent another pair must be, to take the lead of a firing alert.</summary>
    public const double LeadersEdge = 3;

    /// <summary>
    /// A pair that takes the lead with this many times an alert's last score is no echo of it, but news.
    /// </summary>
    public const double Outgrown = 1.5;

    // The allowance of alerts.

    /// <summary>The share of the sensitivity to aim for, which leaves room for alerts that go on.</summary>
    public const double AimedShare = 0.9;

    /// <summary>The least and the most to aim for in one step, as shares of the sensitivity.</summary>
    public const double LeastAim = 0.25, MostAim = 1.5;

    /// <summary>Over how many steps unused alerts may be saved up, and spent again.</summary>
    public const int CreditSteps = 8;

    // Severity.

    /// <summary>By counts, a critical score is this many thresholds, and this many times the dispersion.</summary>
    public const double CriticalThresholds = 5, CriticalDispersions = 150;

    /// <summary>
    /// By headlines, it is this many thresholds where force is reported, and far more where it is not.
    /// </summary>
    public const double CriticalWithForce = 4, CriticalWithoutForce = 10;

    /// <summary>The share of a story's reports that must be of a show or use of force.</summary>
    public const double ForceShare = 1.0 / 3;

    /// <summary>The least Gini coefficient of a pattern.</summary>
    public const double PatternGini = 0.7;

    /// <summary>
    /// From this many times its level before the onset, a story that no longer stands out is still high.
    /// </summary>
    public const double StillHigh = 3;

    /// <summary>The share of a pair's reports that must go one way, for an alert to say which.</summary>
    public const double ClearDirection = 0.85;

    // Rows are noisy, so a surge in them must be large and broad. Its threshold is the rank that the allowance buys.
    private static readonly Scale ForCounts = new()
    {
        LeastMeasuredPairs = 3,
        UnmeasuredDispersion = 3,
        LeastRatio = 1.5,
        MostChance = 0.01,
        BreadthPower = 1,
        Margin = 1,
        LeastScore = 0,
        LeastDispersions = 10,
        Hold = 0.75,
        LeastArticles = 0,
    };

    // Weighted reports are few and clean. A real dispute stands well clear of the day's usual surges, and most days
    // have fewer such than the allowance.
    private static readonly Scale ForHeadlines = new()
    {
        LeastMeasuredPairs = 10,
        UnmeasuredDispersion = 1,
        LeastRatio = 1.3,
        MostChance = 0.2,
        BreadthPower = 0.5,
        Margin = 2,
        LeastScore = 14,
        LeastDispersions = 0,
        Hold = 0.5,
        LeastArticles = 3,
    };

    public static Scale ScaleOf(Basis basis) => basis == Basis.Headlines ? ForHeadlines : ForCounts;
}
