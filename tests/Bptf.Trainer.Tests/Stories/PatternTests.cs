using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Labels;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Stories.Backtests;

namespace Bptf.Tests.Trainer;

/// <summary>The relations that the model finds, and the actors that it gives to warnings.</summary>
public sealed class PatternTests : MonitorTest
{
    private static readonly int[] Talks = [4, 3, 5], Force = [19, 15, 13];

    [Fact]
    public async Task A_summit_is_one_named_pattern_that_keeps_its_id_and_a_crime_is_none()
    {
        var news = Summit(Summit(new News(1), 9), 10).With(9, "MLI-NER", 25, "police in mali charge tourist from niger with murder", Talks);
        await news.AddToAsync(Store, 0, 11);

        var first = Assert.Single((await RefitAsync(9)).Alerts);
        var next = Assert.Single((await RefitAsync(10)).Alerts);
        var ended = Assert.Single((await RefitAsync(11)).Resolved);

        Assert.Equal((AlertKind.Pattern, Severity.Info), (first.Kind, first.Severity));
        Assert.Equal(["BOL", "ECU", "PER", "PRY"], Codes(first).Order());
        Assert.Equal("PER", first.Actors[0].Code.Code);
        Assert.Contains("andean water summit", first.Headline);
        Assert.Contains("summit", first.Keywords);
        Assert.All(first.Evidence, url => Assert.Contains("summit", url));
        Assert.Matches(@"^Reports of .* link Peru, \w+, \w+ and \w+: 24 reports on 10 January 2024\.$", first.Title);
        Assert.Equal((first.Headline, World.Day(9)), (first.Component!.Headline, first.Component.Peak));
        Assert.InRange(first.Gini, 0.8, 1);
        Assert.Equal((first.Id, first.Component.Id, World.Day(9)), (next.Id, next.Component!.Id, next.Since));
        Assert.Equal(first.Id, ended.Id);
    }

    [Fact]
    public async Task From_counts_alone_a_meeting_of_four_is_one_pattern_and_the_setting_bounds_them()
    {
        var world = new World(2, actors: 20).With(29, 29, 15, 16, 150, 7, 6).With(29, 29, 15, 17, 150, 7, 6);
        foreach (var (one, other) in new[] { (7, 8), (7, 9), (7, 10), (8, 9), (8, 10), (9, 10) })
        {
            world.With(29, 29, one, other, 120, 3, 4, 5);
        }

        await world.AddToAsync(Store, 0, 29);

        var casts = (await RefitAsync()).Alerts.Select(alert => string.Join(' ', Codes(alert).Order()));
        Assert.Equal($"{Cast(7, 8, 9, 10)}, {Cast(15, 16, 17)}", string.Join(", ", casts.Order()));
        Options.Patterns = 1;
        Assert.Single((await RefitAsync()).Alerts);
        Options.Patterns = 0;
        Assert.Empty((await RefitAsync()).Alerts);

        static string Cast(params int[] actors) => string.Join(' ', actors.Select(a => World.Country(a).Code).Order());
    }

    [Theory]
    [InlineData(40, 20)]
    [InlineData(40, 38)]
    [InlineData(16, 24)]
    public async Task After_a_downtime_patterns_are_told_of_the_last_week_and_no_earlier(int window, int lastExamined)
    {
        Options.Window = window;
        await new World(4).With(40, 40, 10, 11, 400, 4, 5, 7).With(46, 46, 7, 9, 400, 4, 5, 7).AddToAsync(Store, 0, 53);
        await RefitAsync(lastExamined);

        await RefitAsync();

        var patterns = Journal.Where(t => t is { Kind: TransitionKind.Fired, Alert.Kind: AlertKind.Pattern })
            .Select(transition => transition.Alert).ToList();
        Assert.Contains(patterns, alert => alert.Step == World.Day(46) && Names(alert, 7, 9));
        Assert.DoesNotContain(patterns, alert => Names(alert, 10, 11));
    }

    [Fact]
    public async Task A_coalition_of_states_that_deal_with_each_other_daily_is_found_by_its_words()
    {
        var news = new News(8);
        foreach (var partner in new[] { "CHN", "GBR", "FRA", "DEU" })
        {
            news.With(9, $"USA-{partner}", 5, $"america and {Actor.Parse(partner).Name} form lithium buyers coalition", Talks);
        }

        await news.AddToAsync(Store, 0, 9);

        Assert.Equal(["CHN", "DEU", "FRA", "GBR", "USA"], Codes(Assert.Single((await RefitAsync()).Alerts)).Order());
    }

    [Fact]
    public async Task A_pattern_that_turns_into_a_warning_says_so_and_is_not_both()
    {
        var news = Summit(Summit(new News(3), 9), 10).With(10, "PER-BOL", 20, "peruvian and bolivian troops clash", Force);
        await news.AddToAsync(Store, 0, 10);
        var pattern = Assert.Single((await RefitAsync(9)).Alerts);

        var report = await RefitAsync(10);

        var (warning, ended) = (Assert.Single(report.Alerts), Assert.Single(report.Resolved));
        Assert.Equal((AlertKind.Surge, pattern.Id, warning.Id), (warning.Kind, ended.Id, ended.Became));
        Assert.StartsWith("Its story is now a warning", ended.Reason);
    }

    [Fact]
    public async Task A_warning_names_the_partners_that_do_not_surge_by_themselves()
    {
        var news = new News(4).With(9, "ECU-PER", 14, "ecuador sanctions peruvian generals over mining raid", [16, 11]);
        foreach (var partner in new[] { "BOL", "PRY" })
        {
            news.With(9, $"ECU-{partner}", 5, "allies join as ecuador sanctions generals over mining raid", [5]);
        }

        await news.AddToAsync(Store, 0, 9);

        var alert = Assert.Single((await RefitAsync()).Alerts);

        Assert.Equal(["ECU", "PER", "BOL", "PRY"], Codes(alert));
        Assert.Single(alert.Pairs);
        Assert.EndsWith("They also name Bolivia and Paraguay.", alert.Title);
        Assert.Contains(alert.Component!.Receivers, receiver => receiver.Code == "PRY");
    }

    [Fact]
    public async Task Looking_every_hour_keeps_a_pattern_through_the_night_and_fires_it_once()
    {
        await Summit(Summit(new News(5), 9), 10).AddToAsync(Store, 0, 11);

        var hourly = await BacktestAsync(new BacktestRequest(9) { Every = TimeSpan.FromHours(2) });

        Assert.Single(hourly.Fired);
        Assert.Equal([1, 1, 0], hourly.Steps.Select(step => step.Alerts.Count));
    }

    [Fact]
    public async Task A_relation_is_told_by_three_of_its_actors_that_are_half_of_the_cast_and_only_with_the_model()
    {
        await Summit(new News(6), 9).AddToAsync(Store, 0, 10);
        Relation Listed(int day, string actors) => new(World.Day(day), World.Day(day), [.. actors.Split(' ').Select(Actor.Parse)], actors);

        var report = await BacktestAsync(new BacktestRequest(8)
        {
            Relations = [Listed(9, "PER BOL ECU USA"), Listed(9, "PER BOL USA"), Listed(10, "PER BOL ECU"), Listed(2, "PER BOL ECU")],
        });

        Assert.Equal([true, false, false], report.Score.Relations!.Relations.Select(relation => relation.Told));
        Assert.Equal((0, 3), (report.Baseline.Relations!.Told, report.Baseline.Relations.Missed));
    }

    [Fact]
    public async Task Standing_components_have_headlines_of_their_own_and_no_relation_is_stored_twice()
    {
        await new News(7).With(9, "PER-BOL", 300, "peruvian and bolivian troops clash", Force).AddToAsync(Store, 0, 9);
        Options.Components = 30;

        var report = await RefitAsync();

        static bool IsClash(ComponentSummary one) => one.Senders[0].Code is "PER" or "BOL";
        Assert.Contains("troops clash", Assert.Single(report.Components, IsClash).Headline);
        Assert.All(report.Components, one => Assert.True(one.Evidence.Count > 0 && one.Keywords.Count > 0));
        Assert.Equal(report.Components.Count, report.Components.DistinctBy(one => one.Headline).Count());
        StoredModel stored = Store.Monitors.ReadModel(State)!;
        Assert.Equal(Assert.Single(report.Alerts).Id, Assert.Single(stored.Components, IsClash).Alert);
    }

    private static IEnumerable<string> Codes(Alert alert) => alert.Actors.Select(actor => actor.Code.Code);

    private static News Summit(News news, int day) => news
        .With(day, "PER-BOL", 10, "peru hosts bolivia at andean water summit", Talks)
        .With(day, "PER-ECU", 8, "ecuador joins peru for andean water summit", Talks)
        .With(day, "PER-PRY", 6, "paraguay and peru open andean water summit", Talks);
}
