using Bptf.Aggregator;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Tests.Support;

namespace Bptf.Tests.Trainer;

/// <summary>Steps that get their data, or lose it, after the monitor has passed them.</summary>
public sealed class LateDataTests : MonitorTest
{
    private static readonly int[] Force = [19, 15, 13];

    private List<AlertTransition> Fired => Journal.FindAll(t => t is { Kind: TransitionKind.Fired, Alert.Kind: AlertKind.Surge });

    [Fact]
    public async Task A_day_that_comes_after_later_ones_is_examined_and_its_finding_is_sent_once_as_late()
    {
        var news = new News(1).With(10, "PER-BOL", 20, "peruvian and bolivian troops clash", Force);
        await news.AddToAsync(Store, 0, 9);
        await news.AddToAsync(Store, 11, 12);
        await RefitAsync();

        await news.AddToAsync(Store, 10, 10);
        await RefitAsync();
        await Store.AddAsync(World.Feed, StoreFilling.Event(7_000_000, $"{World.Day(10):O}", "FRA", "DEU", "04"));
        await RefitAsync();

        var alert = Assert.Single(Fired).Alert;
        Assert.Equal((true, false, World.Day(10)), (alert.Late, alert.Hindsight, alert.Step));
        Assert.EndsWith("This was found late, in data that came late.", alert.Title);
        Assert.Equal((TransitionKind.Resolved, alert.Id), (Journal[^1].Kind, Journal[^1].Alert.Id));
        Assert.Contains(Store.Steps.ReadMonth("watch", World.Start).Single(s => s.Step == World.Day(10)).Alerts, a => a.Id == alert.Id);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Days_that_come_up_to_three_late_give_each_crisis_once(int seed)
    {
        var world = new World(seed).With(17, 18, 7, 9, 200).With(20, 20, 4, 6, 200).With(22, 24, 10, 11, 200);
        await world.AddToAsync(Store, 0, 14);
        await RefitAsync();
        var random = new Random(seed);

        foreach (var day in Enumerable.Range(15, 12).OrderBy(day => day + (3.99 * random.NextDouble())).ToList())
        {
            await world.AddToAsync(Store, day, day);
            await RefitAsync();
        }

        Assert.All([(7, 9), (4, 6), (10, 11)], crisis => Assert.Single(Fired, t => Names(t.Alert, crisis.Item1, crisis.Item2)));
    }

    [Theory]
    [InlineData(200, 200, 1)]
    [InlineData(300, 35, 2)]
    public async Task The_late_start_of_a_surge_that_is_told_already_is_sent_only_if_it_is_more_severe(int start, int rest, int sent)
    {
        var world = new World(5).With(20, 20, 7, 9, start).With(21, 23, 7, 9, rest, rest < 100 ? [11, 12] : []);
        await world.AddToAsync(Store, 0, 19);
        await world.AddToAsync(Store, 22, 22);
        await RefitAsync();
        var told = Assert.Single(Warnings(State.Firing));

        await world.AddToAsync(Store, 20, 21);
        await RefitAsync();

        Assert.Equal(sent, Fired.Count(t => Names(t.Alert, 7, 9)));
        Assert.Equal(Severity.Critical, Fired[^1].Alert.Severity);
        Assert.Subset(new HashSet<string> { told.Id }, Warnings(State.Firing).Select(alert => alert.Id).ToHashSet());
    }

    [Fact]
    public async Task Forgetting_an_episodes_last_day_neither_ends_it_nor_fires_it_again()
    {
        var world = new World(4).With(20, 22, 7, 9, 200);
        await world.AddToAsync(Store, 0, 21);
        var alert = Assert.Single(Warnings((await RefitAsync()).Alerts));

        await new Forgetting(Store, World.Feed, World.Day(21), World.Day(21)).RunAsync(default);
        var without = Assert.Single(Warnings((await RefitAsync()).Alerts));
        await world.AddToAsync(Store, 21, 22);
        await RefitAsync();

        Assert.Equal((alert.Id, World.Day(20)), (without.Id, without.Step));
        Assert.Equal(alert.Id, Assert.Single(Warnings(State.Firing)).Id);
        Assert.Single(Fired, t => Names(t.Alert, 7, 9));
    }
}
