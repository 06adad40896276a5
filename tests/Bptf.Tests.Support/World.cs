using Bptf.Shared.Cameo;
using Bptf.Storage;
using Bptf.Tests.Support;

namespace Bptf.Tests.Trainer;

/// <summary>A seeded history whose counts have three times the variance of Poisson's, and fall at weekends.</summary>
internal sealed class World(int seed, int actors = 14, double eventsPerDay = 900)
{
    public const string Feed = "world";
    public static readonly DateOnly Start = new(2024, 1, 1);

    private static readonly double[] Mix = [10, 6, 7, 20, 8, 2, 2, 2, 1, 2, 6, 2, 2, 1, 1, 2, 4, 1, 4, 0.1];
    private static readonly Actor[] Countries =
        [.. ActorDirectory.All.Select(listed => listed.Actor).Where(actor => actor.Code != "ANT")];

    private readonly List<(int First, int Last, Actor One, Actor Other, double Events, int[] Actions)> _episodes = [];

    /// <summary>Scales each day's volume. A day at 0 has no export.</summary>
    public Func<int, double> Volume { get; init; } = _ => 1;

    public static Actor Country(int index) => Countries[index];

    public static DateOnly Day(int index) => Start.AddDays(index);

    /// <summary>Adds about so many events a day between two countries, by default of conflict.</summary>
    public World With(int first, int last, int one, int other, double events, params int[] actions)
    {
        _episodes.Add((first, last, Country(one), Country(other), events, actions is [] ? [11, 13, 15, 19] : actions));
        return this;
    }

    public Task AddToAsync(Store store, int first, int last) =>
        store.AddAsync(Feed, Enumerable.Range(first, last - first + 1).Where(day => Volume(day) > 0).SelectMany(On));

    private static int Poisson(Random random, double mean)
    {
        var count = 0;
        for (var time = -Math.Log(random.NextDouble()); time < mean; time -= Math.Log(random.NextDouble()))
        {
            count++;
        }

        return count;
    }

    // A Poisson number of stories, each of a logarithmic number of events, is negative binomial.
    private static int Overdispersed(Random random, double mean) =>
        Enumerable.Range(0, Poisson(random, mean * Math.Log(3) / 2)).Sum(_ =>
            1 + (int)(Math.Log(random.NextDouble()) / Math.Log(1 - Math.Pow(3, -random.NextDouble()))));

    public IEnumerable<CameoEvent> On(int day)
    {
        var random = new Random((seed * 10_007) + day);
        var weights = Enumerable.Range(2, actors).Select(rank => 1.0 / rank).ToArray();
        var weekend = Day(day).DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
        var scale = eventsPerDay * Volume(day) * (weekend ? 0.55 : 1) / Math.Pow(weights.Sum(), 2) / Mix.Sum();
        var background =
            from sender in Enumerable.Range(0, actors)
            from receiver in Enumerable.Range(0, actors)
            where sender != receiver
            from action in Enumerable.Range(1, 20)
            select (Country(sender), Country(receiver), action, scale * weights[sender] * weights[receiver] * Mix[action - 1]);
        var planted =
            from episode in _episodes
            where day >= episode.First && day <= episode.Last
            from action in episode.Actions
            from side in new[] { (episode.One, episode.Other, 0.7), (episode.Other, episode.One, 0.3) }
            select (side.Item1, side.Item2, action, Volume(day) * episode.Events * side.Item3 / episode.Actions.Length);

        var id = 0;
        foreach (var (sender, receiver, action, mean) in background.Concat(planted))
        {
            if (Overdispersed(random, mean) is > 0 and var count)
            {
                var url = $"https://example.org/{day}/{sender}-{receiver}/{action}";
                yield return new(id++, Day(day), sender, receiver, CameoCode.OfAction(action), count, Url: url);
            }
        }
    }
}
