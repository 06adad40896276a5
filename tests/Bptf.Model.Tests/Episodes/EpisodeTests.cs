using Bptf.Model.Episodes;

namespace Bptf.Model.Tests.Episodes;

public sealed class EpisodeTests
{
    private const int Actors = 30, Actions = 6, Words = 400;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Relations_planted_in_counts_are_recovered_whole_from_one_pair_each(int seed)
    {
        var random = new Random(seed);
        bool InSummit((int S, int R, int A) cell) => cell.S < 4 && cell.R < 4 && cell.A < 2;
        bool InCoalition((int S, int R, int A) cell) => cell.S is >= 10 and < 15 && cell.R == 3 && cell.A >= 4;
        var cells = (
            from s in Enumerable.Range(0, Actors)
            from r in Enumerable.Range(0, Actors)
            from a in Enumerable.Range(0, Actions)
            let count = Poisson(random, 0.3 + (InSummit((s, r, a)) || InCoalition((s, r, a)) ? 12 : 0))
            where s != r && count > 0
            select (Key: (S: s, R: r, A: a), Count: count)).ToList();
        var data = new EpisodeData(
            [.. Uniform(0, Actors), .. Uniform(1, Actors), .. Uniform(2, Actions)],
            cells.ConvertAll(cell => new Observation(
                [cell.Key.S, Actors + cell.Key.R, (2 * Actors) + cell.Key.A], cell.Count, 0.3 * Actors * Actors * Actions)),
            [0.1, 0.1, 0.3]);
        List<int> Of(int one, int other) => [.. Enumerable.Range(0, cells.Count)
            .Where(i => (cells[i].Key.S, cells[i].Key.R) == (one, other) || (cells[i].Key.R, cells[i].Key.S) == (one, other))];

        var found = EpisodeInference.Fit(data, [Of(0, 1), Of(10, 3)], rounds: 15);

        double Events(EpisodeComponent component, Func<(int, int, int), bool> within) =>
            component.Members.Where(m => m.Share > 0.5 && within(cells[m.Observation].Key)).Sum(m => m.Share * cells[m.Observation].Count);
        foreach (var (component, planted) in found.Zip(new Func<(int, int, int), bool>[] { InSummit, InCoalition }))
        {
            Assert.InRange(Events(component, planted) / cells.Where(cell => planted(cell.Key)).Sum(cell => cell.Count), 0.85, 1);
            Assert.InRange(Events(component, planted) / Events(component, _ => true), 0.85, 1);
        }

        Assert.Equal(2, found.Count(component => component.Gain > 100));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Words_part_two_stories_of_the_same_countries_and_join_one_that_is_told_of_several(int seed)
    {
        var random = new Random(seed);
        Observation Article(int? story, int one, int other)
        {
            var words = Enumerable.Range(0, 7).Select(i => story is { } s && i < 4 ? (10 * s) + random.Next(8) : random.Next(Words));
            return new([.. words.Distinct(), Words + one, Words + other], 1, Expected: 700);
        }

        List<Observation> articles =
        [
            .. Enumerable.Range(0, 30).Select(_ => Article(0, 0, 1)),
            .. Enumerable.Range(0, 30).Select(_ => Article(1, 0, 1)),
            .. Enumerable.Range(0, 30).Select(i => Article(2, 5, 6 + (i % 3))),
            .. Enumerable.Range(0, 600).Select(_ => Article(null, random.Next(15), 15 + random.Next(15))),
        ];
        var data = new EpisodeData([.. Uniform(0, Words), .. Uniform(1, Actors)], articles, [0.5, 0.2], 0.7) { Alike = [0.45, 0.3] };

        var found = EpisodeInference.Fit(data, EpisodeSeeds.Find(data, Enumerable.Range(0, articles.Count), 12), rounds: 5);

        var top = found.OrderByDescending(component => component.Gain).Take(3)
            .Select(component => component.Members.Where(m => m.Share > 0.5).CountBy(m => m.Observation / 30).ToList()).ToList();
        Assert.Equal([0, 1, 2], top.Select(stories => stories.MaxBy(story => story.Value).Key).Order());
        Assert.All(top, stories => Assert.InRange(stories.Max(story => story.Value), 25, 30));
        Assert.All(top, stories => Assert.InRange(stories.Sum(story => story.Value), 25, 33));
    }

    [Fact]
    public void One_large_cell_does_not_vouch_for_itself()
    {
        var data = new EpisodeData([.. Uniform(0, 2), .. Uniform(1, 2)], [new([0, 2], 1000, 4), new([1, 3], 1, 4)], [0.1, 0.1]);

        Assert.Empty(EpisodeInference.Fit(data, [[0]], rounds: 5));
    }

    private static IEnumerable<Token> Uniform(int mode, int rows) => Enumerable.Repeat(new Token(mode, 1.0 / rows), rows);

    private static int Poisson(Random random, double mean)
    {
        var count = 0;
        for (var time = -Math.Log(random.NextDouble()); time < mean; time -= Math.Log(random.NextDouble()))
        {
            count++;
        }

        return count;
    }
}
