using Bptf.Ingestor.Synthetic;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Labels;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Backtests;

namespace Bptf.Tests.Trainer;

/// <summary>Alerts on a feed that names its articles.</summary>
public sealed class StoryTests : MonitorTest
{
    private static readonly int[] Force = [19, 15, 13], Words = [11, 13, 16];

    [Fact]
    public async Task In_the_demos_world_each_crisis_is_told_once_and_no_crime_memorial_or_copy_at_all()
    {
        var news = new News(1, scriptEnd: 29);
        await news.AddToAsync(Store, 0, 29);
        List<Story> stories = [.. news.Episodes.Where(episode => episode.IsCrisis).Select(crisis => new Story(
            crisis.Start, crisis.Start.AddDays(crisis.Levels.Count - 1), IsCrisis: true,
            [.. crisis.Others.Select(other => (crisis.Actor, other))], crisis.Name))];

        var report = await BacktestAsync(new BacktestRequest(8) { Stories = stories });

        Assert.Equal(3, news.Episodes.Count(episode => episode.Kind is PlantedKind.Miscoded or PlantedKind.Copied));
        Assert.Equal((4, 4, 4), (report.Score.NewAlerts, report.Score.Stories!.Right, report.Score.Stories.CrisesFound));
        Assert.Equal(4, report.Score.OwnComponents);
        Assert.All(report.Fired, one => Assert.NotNull(one.Alert.Headline));
        var standoff = Assert.Single(report.Steps[^1].Alerts, alert => alert.Headline!.Contains("iceland"));
        Assert.Contains(Actor.Parse("ISL"), standoff.Pairs[0]);
        Assert.InRange(standoff.Grounds!.Reports, 10, standoff.Grounds.Articles!.Value);
        Assert.Superset(new HashSet<string> { "PRT", "IRL", "NOR" }, standoff.Pairs.SelectMany(p => p, (_, a) => a.Code).ToHashSet());
    }

    [Fact]
    public async Task Two_stories_that_share_a_country_stay_apart_and_only_force_wakes_anyone()
    {
        await new News(2)
            .With(9, "PER-BOL", 14, "peruvian and bolivian troops clash at the lake border", Force)
            .With(9, "PER-ECU", 8, "peru bans banana imports from ecuador", Words)
            .AddToAsync(Store, 0, 9);

        var alerts = Warnings((await RefitAsync()).Alerts).OrderBy(alert => alert.Severity).ToList();

        Assert.Equal([Severity.Warning, Severity.Critical], alerts.Select(alert => alert.Severity));
        Assert.EndsWith("peru bans banana imports from ecuador", alerts[0].Headline);
        Assert.Contains("banana", alerts[0].Keywords);
        Assert.Contains("banana", alerts[0].Evidence[0]);
        Assert.Matches(@"^Reports of .* involving (Peru and Bolivia|Bolivia and Peru) surged on 10 January 2024: 14 reports", alerts[1].Title);
        Assert.Equal((14, 14), (alerts[1].Grounds!.Articles, alerts[1].Grounds!.Sites));
    }

    [Fact]
    public async Task An_alert_keeps_its_component_whose_gini_tells_a_first_clash_from_one_more_day_of_a_war()
    {
        var news = new News(3);
        for (var day = 0; day <= 13; day++)
        {
            news.With(day, "MLI-NER", day < 12 ? 20 : 90, "mali and niger trade artillery strikes", Force);
            news.With(day, "PER-BOL", day < 12 ? 0 : 15, "peruvian and bolivian troops clash", Force);
        }

        await news.AddToAsync(Store, 0, 13);
        var first = Warnings((await RefitAsync(12)).Alerts);
        var next = Warnings((await RefitAsync(13)).Alerts);

        Assert.Equal(["BOL PER", "MLI NER"], first.Select(a => string.Join(' ', a.Component!.Senders.Select(s => s.Code).Order())));
        Assert.True(first[0].Gini > 0.85 && first[1].Gini < 0.4);
        Assert.Equal(first.Select(alert => (alert.Id, alert.Component!.Id)), next.Select(alert => (alert.Id, alert.Component!.Id)));
        var stored = Store.Monitors.ReadModel(State)!.Components;
        Assert.Equal(next.Select(alert => alert.Id), stored.Select(component => component.Alert).OfType<string>());
        Assert.Equal(stored.Count, stored.DistinctBy(component => component.Id).Count());
    }

    [Fact]
    public async Task A_joint_action_that_is_told_a_day_later_under_another_country_stays_one_alert()
    {
        await new News(10)
            .With(9, "ECU-PER", 10, "ecuador sanctions peruvian generals over mining raid", Words)
            .With(10, "BOL-PER", 10, "bolivia also sanctions peruvian generals for mining raid", Words)
            .AddToAsync(Store, 0, 10);
        var first = Assert.Single(Warnings((await RefitAsync(9)).Alerts));

        var next = Assert.Single(Warnings((await RefitAsync(10)).Alerts));

        Assert.Equal(first.Id, next.Id);
        Assert.Contains("bolivia", next.Headline);
    }

    [Fact]
    public async Task A_larger_story_that_swallows_an_alerts_articles_is_announced_by_itself()
    {
        await new News(4)
            .With(9, "PER-ECU", 10, "peru warns ecuador over pipeline", Words)
            .With(10, "PER-ECU", 10, "ecuador condemns peru for strikes on bolivia", Words)
            .With(10, "PER-BOL", 60, "peru launches strikes on bolivia", Force)
            .AddToAsync(Store, 0, 10);
        var earlier = Assert.Single(Warnings((await RefitAsync(9)).Alerts));

        var report = await RefitAsync(10);

        Assert.EndsWith("strikes on bolivia", Assert.Single(Warnings(report.Alerts), a => a.Id != earlier.Id).Headline);
        Assert.Contains("part of a larger story", Assert.Single(report.Resolved).Reason);
    }

    [Theory]
    [InlineData("urls")]
    [InlineData("roles")]
    [InlineData("words")]
    public async Task A_feed_that_loses_and_regains_what_it_says_of_its_events_raises_no_alert(string lost)
    {
        CameoEvent Without(CameoEvent one) => lost switch
        {
            "urls" => one with { Url = null },
            "roles" => one with { SenderRole = default, ReceiverRole = default },
            _ => one with { Url = $"https://example.org/{one.Id / 100}" },
        };
        var news = new News(5) { Publish = one => one.Date >= World.Day(9) && one.Date < World.Day(16) ? Without(one) : one };
        await news.AddToAsync(Store, 0, 23);

        await RefitAsync();

        Assert.Equal(18, Store.Steps.ReadMonth("watch", World.Start).Count);
        Assert.DoesNotContain(Journal, transition => transition.Alert.Kind == AlertKind.Surge);
    }

    [Fact]
    public async Task A_publishers_story_numbers_fold_rows_as_addresses_do()
    {
        var news = new News(6) { Publish = one => one with { Url = null, Story = one.Id < 1_000_000 ? 1 + (one.Id!.Value / 100) : Story(one) } }
            .With(9, "MLI-NER", 80, "one story", Force)
            .With(9, "PER-BOL", 25, "many stories", Force);
        await news.AddToAsync(Store, 0, 9);

        var alert = Assert.Single(Warnings((await RefitAsync()).Alerts));

        Assert.Contains(Actor.Parse("PER"), alert.Pairs[0]);
        Assert.Equal((null, 25), (alert.Headline, alert.Grounds!.Articles));

        static long Story(CameoEvent one) => one.Url!.EndsWith("one-story", StringComparison.Ordinal) ? 999_999 : one.Id!.Value;
    }

    [Fact]
    public async Task Looking_every_hour_fires_a_crisis_once_within_hours_and_a_small_morning_burst_never()
    {
        await new News(7)
            .With(9, "MLI-NER", 3, "mali warns niger", Words, hours: 0..1)
            .With(9, "PER-BOL", 30, "peruvian and bolivian troops clash", Force, hours: 6..16)
            .AddToAsync(Store, 0, 10);

        var hourly = await BacktestAsync(new BacktestRequest(9) { Every = TimeSpan.FromHours(1) });

        var fired = Assert.Single(hourly.Fired, one => one.Alert.Kind == AlertKind.Surge);
        Assert.InRange(fired.Time.UtcDateTime, World.Day(9).ToDateTime(new(7, 0)), World.Day(9).ToDateTime(new(9, 0)));
        var atNight = Assert.Single(Warnings(hourly.Steps[0].Alerts));
        Assert.Equal((fired.Alert.Id, 30, Severity.Critical), (atNight.Id, atNight.Grounds!.Articles, atNight.Severity));
        Assert.Empty(Warnings(hourly.Steps[1].Alerts));
    }

    [Fact]
    public async Task Articles_that_come_out_later_change_no_earlier_alert_of_a_back_test()
    {
        await new News(8).With(9, "PER-BOL", 14, "peruvian and bolivian troops clash", Force).AddToAsync(Store, 0, 10);
        var before = await BacktestAsync(8);
        await Support.StoreFilling.AddAsync(Store, World.Feed, Enumerable.Range(0, 40).Select(i =>
            new CameoEvent(5_000_000 + i, World.Day(9), Actor.Parse("PER"), Actor.Parse("BOL"), CameoCode.OfAction(18), Url: $"https://example.org/{i}")
            {
                Published = World.Day(16).ToDateTime(TimeOnly.MinValue),
            }));

        var after = await BacktestAsync(8);

        Assert.NotEmpty(before.Steps[1].Alerts);
        Assert.Equal(Text(before.Steps), Text(after.Steps));
    }

    [Fact]
    public async Task A_first_refit_records_past_episodes_in_hindsight_and_announces_those_that_go_on()
    {
        await new News(9)
            .With(8, "MLI-NER", 15, "mali expels the ambassador of niger", Words)
            .With(12, "PER-BOL", 8, "peru warns bolivia over the lake", Words)
            .With(13, "PER-BOL", 40, "peruvian and bolivian troops clash", Force)
            .AddToAsync(Store, 0, 13);

        await RefitAsync();

        Assert.Equal(
            [(TransitionKind.Fired, true, World.Day(8)), (TransitionKind.Resolved, true, World.Day(8)), (TransitionKind.Fired, false, World.Day(12))],
            Journal.Where(t => t.Alert.Kind == AlertKind.Surge).Select(t => (t.Kind, t.Alert.Hindsight, t.Alert.Since)));
        Assert.Equal(Severity.Critical, Assert.Single(Warnings(State.Firing)).Severity);
    }

    [Theory]
    [InlineData("south sudanese troops enter sudan", "SSD SDN")]
    [InlineData("north koreas envoy meets the u s in hanoi", "PRK USA VNM")]
    [InlineData("nigeria and nigers junta", "NGA NER")]
    [InlineData("uss example leaves a port in the south", "")]
    [InlineData("japan warns of a rift in the indo pacific", "JPN")]
    [InlineData("storm in the gulf of mexico", "")]
    public void A_headline_names_countries_by_their_longest_phrase(string headline, string codes) =>
        Assert.Equal(codes, string.Join(' ', CountryWords.NamedIn(headline)));

    [Theory]
    [InlineData("peru strikes back at bolivia")]
    [InlineData("peru shoots down bolivian plane")]
    [InlineData("peru detains bolivian sailors")]
    [InlineData("collision of peruvian and bolivian ships")]
    public void A_headline_of_a_dispute_is_read_as_nothing_else(string headline) =>
        Assert.Equal(Subjects.Dispute, SubjectWords.Of(headline));
}
