using Bptf.Shared.Articles;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>The articles behind a story in one step, and the words that they share.</summary>
internal sealed class Evidence
{
    private const int MostUrls = 8;
    private const int MostKeywords = 5;

    /// <summary>The story is the lead's, so another pair's articles count for less.</summary>
    private const double PartnerWeight = 0.5;

    /// <summary>
    /// An address of fewer words or more, or with no minor word, is often only a list of tags, and reads badly.
    /// </summary>
    private const int LeastWords = 6, MostWords = 19;
    private const double TagListWeight = 0.6;

    /// <summary>Not quite all, so that articles with no word in common can still be ranked.</summary>
    private const double OwnVoteDiscount = 0.95;

    private readonly Dictionary<NewsArticle, double> _weights;

    /// <summary>For each stem: the share of the weight that has it, and its rarity in the feed.</summary>
    private readonly Dictionary<string, (double Share, double Rarity)> _stems;
    private readonly double _totalWeight;

    /// <param name="weights">How far each article is of the story.</param>
    public Evidence(Dictionary<NewsArticle, double> weights, Vocabulary vocabulary)
    {
        _weights = weights;
        Reports = _totalWeight = weights.Values.Sum();
        _stems = WeightedWords.AggregateBy(one => one.Word.Stem, 0.0, (sum, one) => sum + one.Weight)
            .ToDictionary(stem => stem.Key, stem => (stem.Value / _totalWeight, vocabulary.Rarity(stem.Key)));
    }

    /// <summary>The weight of its articles, in which one that tells of several pairs counts once.</summary>
    public double Reports { get; private init; }

    public int Articles => _weights.Count;

    public int Sites => _weights.Keys.SelectMany(article => article.Sites).Distinct().Count();

    public string? Headline => Ranked.FirstOrDefault()?.Headline;

    /// <summary>The articles that are most about the story come first.</summary>
    public IReadOnlyList<string> Urls => [.. Ranked.Select(article => article.Url!).Distinct().Take(MostUrls)];

    /// <summary>The stems that set it apart, each in its commonest form.</summary>
    public IReadOnlyList<string> Keywords =>
    [
        .. WeightedWords.Where(one => one.Word is { Text.Length: > 2, IsName: false })
            .AggregateBy(one => (one.Word.Stem, one.Word.Text), 0.0, (sum, one) => sum + one.Weight)
            .OrderByDescending(word => Math.Round(_stems[word.Key.Stem].Share * _stems[word.Key.Stem].Rarity, 9))
            .ThenByDescending(word => Math.Round(word.Value, 9)).ThenBy(word => word.Key.Text, StringComparer.Ordinal)
            .DistinctBy(word => word.Key.Stem).Select(word => word.Key.Text)
            .Take(MostKeywords),
    ];

    private IEnumerable<(Word Word, double Weight)> WeightedWords =>
        _weights.SelectMany(article => article.Key.Words, (article, word) => (word, article.Value));

    private List<NewsArticle> Ranked => field ??=
    [
        .. _weights.Keys.Where(article => article.Url is not null)
            .OrderByDescending(article => Math.Round(Aptness(article), 9))
            .ThenByDescending(article => _weights[article])
            .ThenBy(article => article.Url, StringComparer.Ordinal),
    ];

    /// <summary>The reports of some actions between some pairs, of which the lead comes first.</summary>
    public static Evidence Of(StepData step, IReadOnlyList<Pair> pairs, ActionSet actions, Vocabulary vocabulary)
    {
        var once = new Dictionary<NewsArticle, double>();
        var weights = new Dictionary<NewsArticle, double>();
        foreach (var pair in pairs)
        {
            foreach (var report in step.ReportsOf(pair, actions))
            {
                var weight = report.Weight(actions, step.Basis);
                var telling = pair == pairs[0] ? weight : PartnerWeight * weight;
                once[report.Article] = Math.Max(weight, once.GetValueOrDefault(report.Article));
                weights[report.Article] = Math.Max(telling, weights.GetValueOrDefault(report.Article));
            }
        }

        return new(weights, vocabulary) { Reports = once.Values.Sum() };
    }

    /// <summary>How much one headline has of what the story's other articles say, for its length.</summary>
    private double Aptness(NewsArticle article)
    {
        if (article.Words.Length == 0)
        {
            return 0;
        }

        // A headline's own rare words would otherwise vouch for it, and the longest would win.
        var ownShare = OwnVoteDiscount * _weights[article] / _totalWeight;
        var shared = article.Words.Select(word => _stems[word.Stem]).Sum(stem => (stem.Share - ownShare) * stem.Rarity);
        var form = ReadsAsSentence(article.Headline!) ? 1 : TagListWeight;
        return shared / Math.Sqrt(article.Words.Length) * form * Math.Sqrt(_weights[article]);
    }

    private static bool ReadsAsSentence(string headline)
    {
        var words = headline.Split(' ');
        return words.Length is >= LeastWords and <= MostWords && words.Any(word => MinorWords.Contains(word));
    }
}
