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
        var sources = new SourceIndex();
        var reports = new Dictionary<(NewsArticle, Pair), Report>();
        var sourced = 0L;
        foreach (var one in events)
        {
            // A row that stands for many events has the address of only one of them.
            sourced += one.Count == 1 ? 1 : 0;

            // An article that looks back on a day is not that day's news.
            if (one.Published <= tomorrow)
            {
                var key = (Article: sources.Of(one), Pair: new Pair(one.Sender, one.Receiver));
                ref var report = ref CollectionsMarshal.GetValueRefOrAddDefault(reports, key, out _);
                report ??= new(key.Article, key.Pair);
                report.Add(one);
            }
        }

        Basis = BasisOf([.. reports.Values], (double)sourced / total);
        Volume = reports.Values.GroupBy(report => report.Article).Sum(article => article.Max(r => r.Credibility));
        Reports = reports.Values.Where(MayMatter).ToLookup(report => report.Pair);
    }

    public Basis Basis { get; }

    /// <summary>How much news the day had: its distinct articles, each by its credibility.</summary>
    public double Volume { get; }

    public ILookup<Pair, Report> Reports { get; }

    /// <summary>In how many of the day's headlines each word stands.</summary>
    public Dictionary<string, int> WordCounts => field ??= Sources.SelectMany(source => source.Words)
        .CountBy(word => word).ToDictionary();

    public List<NewsArticle> Sources => field ??= [.. Reports.SelectMany(pair => pair, (_, r) => r.Article).Distinct()];

    private static Basis BasisOf(List<Report> reports, double sourcedShare)
    {
        if (reports.Count == 0 || sourcedShare < Tuning.LeastSourcedShare)
        {
            return Basis.Events;
        }

        var telling = reports.Count(r => r.Article.Names(r.Pair.First) || r.Article.Names(r.Pair.Second));
        return telling >= Tuning.LeastNamingShare * reports.Count ? Basis.Headlines : Basis.Articles;
    }

    /// <summary>Most reports are passing mentions of cooperation, which would only take up memory.</summary>
    private bool MayMatter(Report report) =>
        Basis != Basis.Headlines || report.CellsOf(ActionSet.Conflict) > 0 || report.Article.NamesBoth(report.Pair);

    /// <summary>Finds the one source that an event shares with the other events and copies of its article.</summary>
    private sealed class SourceIndex
    {
        private readonly Dictionary<string, NewsArticle> _byUrl = [];
        private readonly Dictionary<string, NewsArticle> _byKey = [];
        private readonly Dictionary<long, NewsArticle> _byStory = [];

        public NewsArticle Of(in CameoEvent one)
        {
            if (one.Url is not { } url)
            {
                return CollectionsMarshal.GetValueRefOrAddDefault(_byStory, one.Story, out _) ??= new();
            }

            return CollectionsMarshal.GetValueRefOrAddDefault(_byUrl, url, out _) ??= Read(url);
        }

        private NewsArticle Read(string url)
        {
            var article = Article.Of(url);
            if (_byKey.TryGetValue(article.Key, out var original))
            {
                original.AddCopy(url, article);
                return original;
            }

            return _byKey[article.Key] = new(url, article);
        }
    }
}
