using Bptf.Shared.Alerts;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Episodes;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>Sorts a step's surging pairs into stories, and gives each firing alert the story that it tells.</summary>
/// <param name="episodes">Null to go without the model, so that only shared articles join pairs.</param>
internal sealed class StoryGrouping(Basis basis, StepEpisodes? episodes)
{
    private bool HasHeadlines => basis == Basis.Headlines;

    public List<Surge> Group(IReadOnlyList<SurgingPair> pairs, IEnumerable<Alert> firing)
    {
        var unplaced = pairs.OrderByDescending(Prominence).ToList();
        var stories = new List<Story>();
        foreach (var alert in firing)
        {
            var story = new Story(alert);
            story.Pairs.AddRange(unplaced.Where(pair => pair.Pair == Pair.Of(alert.Pairs[0])));
            unplaced.RemoveAll(story.Pairs.Contains);
            stories.Add(story);
        }

        foreach (var pair in unplaced)
        {
            var story = stories.Find(one => Keeps(one, pair)) ?? stories.Find(one => IsOf(one, pair));
            if (story is null)
            {
                story = new(null);
                stories.Add(story);
            }

            story.Pairs.Add(pair);
            story.Pairs.Sort((one, other) => Prominence(other).CompareTo(Prominence(one)));
        }

        return stories.ConvertAll(story => new Surge(AsListed(story), story.Alert));
    }

    /// <summary>
    /// The host of talks, or a critic of a war, can be more surprising than the two that the story is about. It has
    /// fewer reports than they have.
    /// </summary>
    private double Prominence(SurgingPair pair) => HasHeadlines ? pair.Score * pair.Observed : pair.Score;

    /// <summary>A story's pairs as its alert lists them. The lead changes only for one that is clearly ahead.</summary>
    private List<SurgingPair> AsListed(Story story)
    {
        if (!HasHeadlines)
        {
            return story.Pairs;
        }

        Pair? leader = story.Alert is null ? null : Pair.Of(story.Alert.Pairs[0]);
        var pairs = story.Pairs
            .OrderByDescending(pair => Prominence(pair) * (pair.Pair == leader ? Tuning.LeadersEdge : 1)).ToList();
        return pairs.FindAll(pair => pair.Score >= Tuning.LeastPartnerScore * pairs[0].Score);
    }

    /// <summary>
    /// An alert keeps its pairs, so that a new model cannot split it. Headlines can show that one of them has a story
    /// of its own now, so there each must be of the story afresh, unless the alert has no keywords to tell it by.
    /// </summary>
    private bool Keeps(Story story, SurgingPair pair) =>
        story.Alert is { } alert
        && (!HasHeadlines || alert.Keywords.Count == 0)
        && alert.Pairs.Select(Pair.Of).Contains(pair.Pair);

    private bool IsOf(Story story, SurgingPair pair)
    {
        if (story.Pairs is not [var lead, ..])
        {
            return story.Alert is { } alert && CarriesOn(alert, pair);
        }

        var (lesser, greater) = Prominence(pair) <= Prominence(lead) ? (pair, lead) : (lead, pair);
        return lesser.ShareToldWith(greater) >= Tuning.SameArticles || episodes?.ExplainAlike(lead, pair) == true;
    }

    /// <summary>A joint action is often reported a day later under another of its countries.</summary>
    private bool CarriesOn(Alert alert, SurgingPair pair) =>
        HasHeadlines
        && alert.Keywords.Count > 0
        && Pair.Of(alert.Pairs[0]).SharesActorWith(pair.Pair)
        && episodes?.MainOf(pair) is { } main
        && StorySimilarity.OfWords(main, alert.Keywords) >= Tuning.SameWords;

    private sealed record Story(Alert? Alert)
    {
        public List<SurgingPair> Pairs { get; } = [];
    }
}
