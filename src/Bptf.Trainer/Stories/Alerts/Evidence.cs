using Bptf.Shared.Articles;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>The articles behind a story in one step, and the words that they share.</summary>
internal sealed class Evidence
{
    private const int MostUrls = 8;
    private const int MostKeywords = 5;

    /// <summary>The story is the lead's, so another pair's articles count for less.</summary>
    private const double PartnerWeight = 0.5;

    /// <summary>
    /// An address of fewer words, or with no minor word, is often only a list of tags, and reads badly.
    /// </summary>
    private const int WordsOfASentence = 6;
    private const double TagListWeight = 0.6;

    /// <summary>Not quite all, so that articles with no word in common can still be ranked.</summary>
    private const double OwnVoteDiscount = 0.95;

    private readonly Dictionary<NewsArticle, double> _weights = [];
    private readonly Dictionary<string, double> _profile;
    private readonly Vocabulary _vocabulary;
    private readonly double _totalWeight;

    /// <param name="pairs">The lead first.</param>
    public Evidence(Detector detector, IReadOnlyList<Pair> pairs)
    {
        _vocabulary = detector.Vocabulary;
        var step = detector.History.Window.Steps[detector.Step];
        var actions = detector.History.Actions;
        var once = new Dictionary<NewsArticle, double>();
        foreach (var pair in pairs)
        {
            foreach (var report in step.ReportsOf(pair, actions))
            {
                var weight = report.Weight(actions, step.Basis);
                var telling = pair == pairs[0] ? weight : PartnerWeight * weight;
                once[report.Article] = Math.Max(weight, once.GetValueOrDefault(report.Article));
                _weights[report.Article] = Math.Max(telling, _weights.GetValueOrDefault(report.Article));
            }
        }

        Reports = once.Values.Sum();
        _totalWeight = _weights.Values.Sum();
        _profile = _vocabulary.Profile(_weights.Select(article => (article.Key, article.Value)));
    }

    /// <summary>The weight of its articles, in which one that tells of several pairs counts once.</summary>
    public double Reports { get; }

    public int Articles => _weights.Count;

    public int Sites => _weights.Keys.SelectMany(source => source.Sites).Distinct().Count();

    public string? Headline => Ranked.FirstOrDefault()?.Headline;

    /// <summary>The articles that are most about the story come first.</summary>
    public IReadOnlyList<string> Urls => [.. Ranked.Select(source => source.Url!).Distinct().Take(MostUrls)];

    public IReadOnlyList<string> Keywords =>
    [
        .. _profile.Where(word => word.Key.Length > 2 && !CountryWords.IsName(word.Key))
            .OrderByDescending(word => Math.Round(word.Value, 9)).ThenBy(word => word.Key, StringComparer.Ordinal)
            .Select(word => word.Key)
            .DistinctBy(word => word[..Math.Min(word.TrimEnd('s').Length, 6)])
            .Take(MostKeywords),
    ];

    private List<NewsArticle> Ranked => field ??=
    [
        .. _weights.Keys.Where(source => source.Url is not null)
            .OrderByDescending(source => Math.Round(Aptness(source), 9))
            .ThenByDescending(source => _weights[source])
            .ThenBy(source => source.Url, StringComparer.Ordinal),
    ];

    /// <summary>How much one headline has of what the story's other articles say, for its length.</summary>
    private double Aptness(NewsArticle source)
    {
        var words = source.Words.ToList();
        if (words.Count == 0)
        {
            return 0;
        }

        // A headline's own rare words would otherwise vouch for it, and the longest would win.
        var ownShare = OwnVoteDiscount * _weights[source] / _totalWeight;
        var shared = words.Sum(word => _profile[word] - (ownShare * _vocabulary.Rarity(word)));
        var form = ReadsAsSentence(source.Headline!) ? 1 : TagListWeight;
        return shared / Math.Sqrt(words.Count) * form * Math.Sqrt(_weights[source]);
    }

    private static bool ReadsAsSentence(string headline)
    {
        var words = headline.Split(' ');
        return words.Length >= WordsOfASentence && words.Any(word => MinorWords.Contains(word));
    }
}
