using System.Runtime.InteropServices;
using Bptf.Shared.Articles;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>A day's events, folded into one report for each article and pair.</summary>
internal sealed class DayReports
{
    /// <param name="events">Those of the day that name their source.</param>
    /// <param name="total">The count of all its events, with a source or not.</param>
    public DayReports(DateOnly day, IEnumerable<CameoEvent> events, long total)
    {
        var tomorrow = day.AddDays(1).ToDateTime(TimeOnly.MinValue);
        var articles = new ArticleIndex();
        var sourced = 0L;
        foreach (var one in events)
        {
            // A row that stands for many events has the address of only one of them.
            sourced += one.Count == 1 ? 1 : 0;

            // An article that looks back on a day is not that day's news.
            if (one.Published <= tomorrow)
            {
                articles.Of(one).ReportOn(new(one.Sender, one.Receiver)).Add(one);
            }
        }

        Articles = articles.InOrder();
        var words = new Dictionary<string, Word>();
        foreach (var article in Articles)
        {
            article.Complete(words);
        }

        List<Report> reports = [.. Articles.SelectMany(article => article.Reports)];
        Basis = BasisOf(reports, (double)sourced / total);
        if (Basis == Basis.Headlines)
        {
            LearnedNames.AddTo(Articles);
        }

        Volume = Articles.Sum(article => article.Reports.Max(report => report.Credibility));
        Reports = reports.Where(MayMatter).ToLookup(report => report.Pair);
        ArticleCount = Articles.Count;
        PairCounts = reports.CountBy(report => report.Pair).ToDictionary();
        ActorCounts = Articles.SelectMany(article => article.Actors).CountBy(actor => actor).ToDictionary();
        StemCounts = Articles.SelectMany(article => article.Words).CountBy(word => word.Stem).ToDictionary();
    }

    public Basis Basis { get; }

    /// <summary>How much news the day had: its distinct articles, each by its credibility.</summary>
    public double Volume { get; }

    /// <summary>In an order that does not depend on how the events were stored.</summary>
    public IReadOnlyList<NewsArticle> Articles { get; private set; }

    /// <summary>Whether <see cref="Articles"/> are only those whose headlines name a pair of theirs.</summary>
    public bool IsThinned { get; private set; }

    public ILookup<Pair, Report> Reports { get; }

    public int ArticleCount { get; }

    /// <summary>In how many of the day's articles each pair, actor and stem is.</summary>
    public Dictionary<Pair, int> PairCounts { get; }

    /// <inheritdoc cref="PairCounts"/>
    public Dictionary<Actor, int> ActorCounts { get; }

    /// <inheritdoc cref="PairCounts"/>
    public Dictionary<string, int> StemCounts { get; }

    /// <summary>
    /// Lets go of the words and addresses of passing mentions, which are most of a day's memory. Their weights stay.
    /// </summary>
    public void Thin()
    {
        if (Basis == Basis.Headlines && !IsThinned)
        {
            foreach (var article in Articles.Where(article => !article.NamesItsPair))
            {
                article.ForgetText();
            }

            (Articles, IsThinned) = ([.. Articles.Where(article => article.NamesItsPair)], true);
        }
    }

    private static Basis BasisOf(List<Report> reports, double sourcedShare)
    {
        if (reports.Count == 0 || sourcedShare < Tuning.LeastSourcedShare)
        {
            return Basis.Events;
        }

        var telling = reports.Count(r => r.Article.Names(r.Pair.First) || r.Article.Names(r.Pair.Second));
        return telling >= Tuning.LeastNamingShare * reports.Count ? Basis.Headlines : Basis.Articles;
    }

    /// <summary>Most reports are passing mentions of cooperation, which bear on no surge.</summary>
    private bool MayMatter(Report report) =>
        Basis != Basis.Headlines || report.CellsOf(ActionSet.Conflict) > 0 || report.Article.NamesBoth(report.Pair);

    /// <summary>
    /// Finds the one article that an event shares with its other events, and with those of its copies.
    /// </summary>
    private sealed class ArticleIndex
    {
        private readonly Dictionary<string, NewsArticle> _byUrl = [];
        private readonly Dictionary<string, NewsArticle> _byKey = [];
        private readonly Dictionary<long, NewsArticle> _byStory = [];
        private readonly HashSet<string> _sites = [];

        public NewsArticle Of(in CameoEvent one)
        {
            if (one.Url is not { } url)
            {
                return CollectionsMarshal.GetValueRefOrAddDefault(_byStory, one.Story, out _) ??= new();
            }

            return CollectionsMarshal.GetValueRefOrAddDefault(_byUrl, url, out _) ??= Read(url);
        }

        public List<NewsArticle> InOrder() =>
        [
            .. _byKey.OrderBy(article => article.Key, StringComparer.Ordinal).Select(article => article.Value),
            .. _byStory.OrderBy(article => article.Key).Select(article => article.Value),
        ];

        private NewsArticle Read(string url)
        {
            // A few thousand sites carry a day's articles, so each name is kept once.
            var article = Article.Of(url);
            if (article.Site is { } site && !_sites.Add(site) && _sites.TryGetValue(site, out var known))
            {
                article = article with { Site = known };
            }

            if (_byKey.TryGetValue(article.Key, out var original))
            {
                original.AddCopy(url, article);
                return original;
            }

            return _byKey[article.Key] = new(url, article);
        }
    }
}
