using Bptf.Shared.Articles;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>One article of a day, however many sites carried it.</summary>
internal sealed class NewsArticle
{
    private string[] _sites = [];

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

    public string? Headline { get; private set; }

    public IReadOnlyList<string> Sites => _sites;

    /// <summary>The actors that its headline names, in order.</summary>
    public Actor[] Named { get; private set; } = [];

    public Topics Topics { get; private set; }

    /// <summary>The headline's distinct words, without minor ones and numbers.</summary>
    public IEnumerable<string> Words => (Headline?.Split(' ') ?? [])
        .Where(word => word.Length > 1 && !word.Any(char.IsAsciiDigit) && !MinorWords.Contains(word))
        .Distinct();

    public bool Names(Actor actor) => Named.AsSpan().Contains(actor);

    public bool NamesBoth(Pair pair) => Names(pair.First) && Names(pair.Second);

    public void AddCopy(string url, Article article)
    {
        if (article.Site is { } site && !_sites.Contains(site))
        {
            _sites = [.. _sites, site];
        }

        // The choice must not depend on the order in which the events were stored.
        var gain = (article.Headline?.Length ?? 0) - (Headline?.Length ?? 0);
        if (Url is not null && (gain < 0 || (gain == 0 && string.CompareOrdinal(url, Url) >= 0)))
        {
            return;
        }

        Url = url;
        if (article.Headline is { } headline && headline != Headline)
        {
            Headline = headline;
            Named = CountryWords.NamedIn(headline);
            Topics = TopicsOf(headline);
        }
    }

    private static Topics TopicsOf(ReadOnlySpan<char> headline)
    {
        var topics = Topics.None;
        foreach (var word in headline.Split(' '))
        {
            topics |= TopicWords.Of(headline[word]);
        }

        return topics;
    }
}
