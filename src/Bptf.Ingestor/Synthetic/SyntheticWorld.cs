using System.Runtime.InteropServices;
using Bptf.Shared.Cameo;

namespace Bptf.Ingestor.Synthetic;

/// <summary>
/// An event in an article, and how many times it was coded: once for each site that carried the article.
/// </summary>
/// <param name="Topic">The words of the article's address.</param>
/// <param name="ByState">Whether the coder saw that the sender is a government.</param>
internal readonly record struct CodedEvent(
    Actor Sender, Actor Receiver, int Action, int Events, string Topic, bool ByState);

/// <summary>
/// An invented history. Standing groups of countries deal with each other every day, less so at weekends, and
/// stories are planted on top: crises, and the crimes, remembrances and copies that pass for crises in real feeds. A
/// day's stories depend only on the settings and the day.
/// </summary>
public sealed class SyntheticWorld
{
    private const int Groups = 20;
    private const double MeanStoryEvents = 2;

    /// <summary>Roughly how often each root action is in the news.</summary>
    private static readonly double[] ActionMix = [12, 6, 8, 26, 9, 2, 2, 2, 1, 1, 6, 2, 1.5, 1, 0.7, 1, 4, 1, 5, 0.05];

    private static readonly string[] Prominent =
    [
        .. ("USA CHN GBR FRA DEU IND JPN BRA CAN AUS ITA ESP KOR MEX IDN ZAF NGA EGY TUR ARG NLD SWE POL THA VNM " +
            "NOR CHE PRT NZL CHL KEN IRL AUT FIN SGP MAR GHA ISL URY CRI NPL MNG").Split(' '),
    ];

    private readonly Actor[] _actors;
    private readonly (Actor[] Members, double[] Actions)[] _groups;
    private readonly int _seed;

    /// <param name="actors">How many countries take part. There are never fewer than the stories need.</param>
    public SyntheticWorld(DateOnly lastDay, int days, int eventsPerDay = 2500, int actors = 0, int seed = 0)
    {
        (FirstDay, LastDay, EventsPerDay, _seed) = (lastDay.AddDays(1 - days), lastDay, eventsPerDay, seed);
        var countries = ActorDirectory.All.Where(listed => !listed.IsRegion).Select(listed => listed.Actor);
        _actors = [.. Prominent.Select(Actor.Parse).Union(countries).Take(Math.Max(actors, Prominent.Length))];

        var random = new Random(seed);
        _groups =
        [
            .. from _ in Enumerable.Range(0, Groups)
               let members = Enumerable.Range(0, 50).Select(_ => Skewed(_actors, random)).Distinct().Take(5).ToArray()
               select (members, ActionMix.Select(share => share * Math.Pow(random.NextDouble() + 0.1, 2)).ToArray()),
        ];
        Planted =
        [
            .. from cycle in Enumerable.Range(0, 1 + (days / PlantedStories.CycleDays))
               from story in PlantedStories.EndingOn(lastDay.AddDays(-cycle * PlantedStories.CycleDays))
               where story.Start >= FirstDay
               let shift =
                   new Func<Actor, Actor>(a => _actors[(Array.IndexOf(_actors, a) + (7 * cycle)) % _actors.Length])
               orderby story.Start
               select story with { Actor = shift(story.Actor), Others = [.. story.Others.Select(shift)] },
        ];
    }

    public DateOnly FirstDay { get; }

    public DateOnly LastDay { get; }

    public int EventsPerDay { get; }

    public IReadOnlyList<PlantedStory> Planted { get; init; }

    internal List<CodedEvent> StoriesOn(DateOnly day)
    {
        var random = new Random((_seed * 1_000_003) + day.DayNumber);
        var rhythm = day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 0.7 : 1.12;
        var volume = EventsPerDay / MeanStoryEvents * rhythm * (0.9 + (0.2 * random.NextDouble()));
        var stories = new List<CodedEvent>();
        while (stories.Count < volume)
        {
            var (members, actions) = random.Next(5) < 2 ? (_actors, ActionMix) : Skewed(_groups, random);
            var sender = Skewed(members, random);
            var receiver = Skewed(members, random);
            var action = 1 + Weighted(actions, random);
            if (sender != receiver)
            {
                var topic = Slugs.Everyday(sender, receiver, action, random);
                stories.Add(new(sender, receiver, action, Copies(random), topic, ByState: random.Next(4) == 0));
            }
        }

        foreach (var story in Planted)
        {
            for (var article = 0; article < volume * story.LevelOn(day); article++)
            {
                stories.AddRange(Article(story, random));
            }
        }

        // A day's exports are filled in order, and a planted story's articles come at all hours.
        random.Shuffle(CollectionsMarshal.AsSpan(stories));
        return stories;
    }

    private static IEnumerable<CodedEvent> Article(PlantedStory story, Random random)
    {
        var other = Skewed(story.Others, random);
        var pattern = story.Headlines[random.Next(story.Headlines.Count)];
        var isJoint = pattern.Contains("<all>", StringComparison.Ordinal);
        var others = isJoint ? story.Others : [other];
        var topic = Slugs.Fill(pattern, story.Actor, others, random);
        var action = Skewed(story.Actions, random);
        var byState = story.Kind != PlantedKind.Miscoded && random.Next(2) == 0;
        var copies = Copies(random);
        foreach (var one in others)
        {
            var (sender, receiver) = random.Next(3) == 0 ? (one, story.Actor) : (story.Actor, one);
            yield return new(sender, receiver, action, copies, topic, byState);
        }

        // A coder also pairs off those that a sentence only lists together.
        if (isJoint)
        {
            yield return new(others[0], others[1], action, copies, topic, byState);
        }
    }

    /// <summary>A geometric number, which gives counts a variance of three times their mean.</summary>
    private static int Copies(Random random) => 1 + (int)-Math.Log2(1 - random.NextDouble());

    /// <summary>Picks by Zipf's law, more or less: the first is the likeliest.</summary>
    private static T Skewed<T>(IReadOnlyList<T> items, Random random) =>
        items[(int)Math.Pow(items.Count + 1, random.NextDouble()) - 1];

    private static int Weighted(double[] weights, Random random)
    {
        var (left, index) = (random.NextDouble() * weights.Sum(), 0);
        while (index < weights.Length - 1 && (left -= weights[index]) > 0)
        {
            index++;
        }

        return index;
    }
}
