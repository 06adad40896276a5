using Bptf.Shared.Articles;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>One article of a day, however many sites carried it.</summary>
internal sealed class NewsArticle
{
    private string[] _sites = [];

    /// <summary>Kept until it is split into words. The few that are wanted later are read from the address.</summary>
    private string? _headline;

    /// <summary>An article of which the publisher gives only a number.</summary>
    public NewsArticle()
    {
    }

    public NewsArticle(string url, Article article)
    {
        AddCopy(url, article);
    }

    /// <summary>That of the copy with the most words, whose headline is the least cut.</summary>
    public string? Url { get; private set; }

    public bool HasHeadline { get; private set; }

    public string? Headline => Url is null ? null : Article.Of(Url).Headline;

    public IReadOnlyList<string> Sites => _sites;

    /// <summary>What it says of each pair.</summary>
    public Report[] Reports { get; private set; } = [];

    /// <summary>The main words of its headline.</summary>
    public Word[] Words { get; private set; } = [];

    /// <summary>The actors that its headline names: by listed names in their order, and then by learned ones.</summary>
    public Actor[] Named { get; private set; } = [];

    /// <summary>Those of its events, and those that its headline names by a listed name.</summary>
    public Actor[] Actors { get; private set; } = [];

    public Subjects Subjects { get; private set; }

    public bool IsOfPrivateLife => (Subjects & Subjects.PrivateLife) != 0;

    /// <summary>
    /// Whether its headline names both actors of one of its events. Others only mention those in passing.
    /// </summary>
    public bool NamesItsPair => Array.Exists(Reports, static report => report.Article.NamesBoth(report.Pair));

    public bool Names(Actor actor) => Named.AsSpan().Contains(actor);

    public bool NamesBoth(Pair pair) => Names(pair.First) && Names(pair.Second);

    public void AddName(Actor actor) => Named = With(Named, actor);

    public Report ReportOn(Pair pair)
    {
        foreach (var report in Reports)
        {
            if (report.Pair == pair)
            {
                return report;
            }
        }

        Reports = [.. Reports, new(this, pair)];
        return Reports[^1];
    }

    public void AddCopy(string url, Article article)
    {
        if (article.Site is { } site && !_sites.Contains(site))
        {
            _sites = [.. _sites, site];
        }

        // The choice must not depend on the order in which the events were stored.
        var gain = (article.Headline?.Length ?? 0) - (_headline?.Length ?? 0);
        if (Url is null || gain > 0 || (gain == 0 && string.CompareOrdinal(url, Url) < 0))
        {
            (Url, _headline) = (url, article.Headline);
        }
    }

    /// <summary>Reads its headline, once all its copies and events are in.</summary>
    /// <param name="known">The words of the day so far.</param>
    public void Complete(Dictionary<string, Word> known)
    {
        Array.Sort(Reports, (one, other) => one.Pair.GetHashCode().CompareTo(other.Pair.GetHashCode()));
        if (_headline is not null)
        {
            Words = Word.Split(_headline, known);
            Named = CountryWords.NamedIn(_headline);
            Subjects = SubjectWords.Of(_headline);
            (HasHeadline, _headline) = (true, null);
        }

        Actors = Named;
        foreach (var report in Reports)
        {
            Actors = With(With(Actors, report.Pair.First), report.Pair.Second);
        }
    }

    /// <summary>Keeps only what its reports are weighted by.</summary>
    public void ForgetText() => (Url, Words, _sites) = (null, [], []);

    private static Actor[] With(Actor[] actors, Actor actor) =>
        actors.AsSpan().Contains(actor) ? actors : [.. actors, actor];
}
