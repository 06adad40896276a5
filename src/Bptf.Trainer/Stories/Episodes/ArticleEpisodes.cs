using Bptf.Model.Episodes;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Stories.Episodes;

/// <summary>
/// Infers a step's episodes from its articles. Each is a bag of its headline's stems and its actors, and is allotted as
/// a whole, with all its events.
/// </summary>
internal sealed class ArticleEpisodes
{
    private const int Words = 0, Actors = 1;
    private const int Components = 64, Rounds = 5;

    /// <summary>
    /// A large crime or accident needs a component too, or it takes over one that began as an affair.
    /// </summary>
    private const int OtherComponents = 16;

    /// <summary>What is usual is taken from so many steps, of which the one examined is the last.</summary>
    private const int RecentSteps = 5;

    /// <summary>
    /// Half of a headline's words could be any story's. Its countries are more often those of its own.
    /// </summary>
    private static readonly double[] Borrowed = [0.5, 0.2];

    /// <summary>Components with much the same words and a country in common are one story.</summary>
    private static readonly double[] Alike = [0.45, 0.3];

    /// <summary>Words come in phrases, so they are less evidence than their number suggests.</summary>
    private const double Damping = 0.7;

    /// <summary>
    /// A month of a large feed has many more. Memory grows with them, and a story of any size is among those that name
    /// the most countries.
    /// </summary>
    private const int MostArticles = 100_000;

    private readonly List<NewsArticle> _articles;
    private readonly List<DayReports> _earlier;
    private readonly List<DayReports> _recent;
    private readonly List<Token> _tokens = [];
    private readonly Dictionary<Pair, double> _lifts = [];

    private ArticleEpisodes(Window window, int step)
    {
        var days = window.Steps[step].Reports;
        var isRecent = window.IsRecent(step);
        _articles =
        [
            .. days.SelectMany(day => day.Articles)
                .Where(article => article.HasHeadline && (isRecent || article.NamesItsPair)),
        ];
        if (_articles.Count > MostArticles)
        {
            _articles = [.. _articles.OrderByDescending(article => article.Named.Length).Take(MostArticles)];
        }

        _earlier = [.. window.Steps.Take(step).TakeLast(RecentSteps - 1).SelectMany(earlier => earlier.Reports)];
        _recent = [.. _earlier, .. days];
    }

    /// <param name="surging">Pairs whose articles each start a component, beside those that words start.</param>
    public static List<Episode> Infer(Window window, int step, IEnumerable<Pair> surging) =>
        new ArticleEpisodes(window, step).Infer([.. surging]);

    private List<Episode> Infer(List<Pair> surging)
    {
        var stems = Index(Words, a => a.Words.Where(w => !w.IsName).Select(w => w.Stem), day => day.StemCounts);
        var actors = Index(Actors, article => article.Actors, day => day.ActorCounts);
        List<Observation> observations =
            [.. _articles.Select((article, i) => new Observation([.. stems[i], .. actors[i]], 1, Expected(article)))];
        var data = new EpisodeData(_tokens, observations, Borrowed, Damping) { Alike = Alike };

        var numbers = Enumerable.Range(0, _articles.Count).ToList();
        var ofPairs = surging.Select(pair => numbers.FindAll(i => IsDisputeOf(_articles[i], pair)));
        var ofStates = numbers.ToLookup(i => _articles[i] is { Named.Length: > 0, IsOfPrivateLife: false });
        List<IReadOnlyList<int>> seeds =
        [
            .. ofPairs,
            .. EpisodeSeeds.Find(data, ofStates[true], Components),
            .. EpisodeSeeds.Find(data, ofStates[false], OtherComponents),
        ];
        return EpisodeInference.Fit(data, seeds, Rounds)
            .ConvertAll(component => Episode.OfArticles(
                component.Members.ToDictionary(member => _articles[member.Observation], member => member.Share),
                component.Gain));
    }

    private static bool IsDisputeOf(NewsArticle article, Pair pair) => article.NamesBoth(pair)
        && article.Reports.Any(report => report.Pair == pair && report.CellsOf(ActionSet.Conflict) > 0);

    /// <summary>Numbers the tokens of one mode. One that stands in a single article can join it to no other.</summary>
    /// <param name="countsOf">How many of a day's articles have each token.</param>
    /// <returns>Each article's tokens.</returns>
    private List<int[]> Index<T>(
        int mode, Func<NewsArticle, IEnumerable<T>> tokensOf, Func<DayReports, Dictionary<T, int>> countsOf)
        where T : notnull
    {
        var recent = _recent.Select(countsOf).ToList();
        var total = recent.Sum(day => day.Values.Sum(count => (double)count));
        var numbers = new Dictionary<T, int>();
        foreach (var (token, _) in _articles.SelectMany(tokensOf).CountBy(token => token).Where(one => one.Value > 1))
        {
            numbers[token] = _tokens.Count;
            _tokens.Add(new(mode, recent.Sum(day => day.GetValueOrDefault(token)) / total));
        }

        return _articles.ConvertAll(
            article => tokensOf(article).Where(numbers.ContainsKey).Select(token => numbers[token]).ToArray());
    }

    /// <summary>Two countries that are at war come together every day, so that alone makes no episode.</summary>
    private double Expected(NewsArticle article) => _articles.Count * article.Reports.Max(report => Lift(report.Pair));

    /// <summary>How many times more often than by chance a pair has lately been in one article.</summary>
    private double Lift(Pair pair)
    {
        if (!_lifts.TryGetValue(pair, out var lift))
        {
            var byChance = Having(pair.First) * Having(pair.Second) / _recent.Sum(day => day.ArticleCount);
            _lifts[pair] = lift = 1 + (_earlier.Sum(day => day.PairCounts.GetValueOrDefault(pair)) / byChance);
        }

        return lift;

        double Having(Actor actor) => _recent.Sum(day => day.ActorCounts.GetValueOrDefault(actor));
    }
}
