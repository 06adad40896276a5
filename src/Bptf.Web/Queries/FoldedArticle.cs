using Bptf.Shared.Articles;
using Bptf.Shared.Cameo;

namespace Bptf.Web.Queries;

/// <summary>An article's copies. Only those of the page that is shown become an <see cref="EventGroup"/>.</summary>
internal sealed class FoldedArticle
{
    private readonly List<SourceEvents> _copies = new(1);

    public Article Article => _copies[0].Article;

    public long Events { get; private set; }

    public int Copies => _copies.Count;

    public bool HasSource => _copies[0].Address is not null;

    public static List<FoldedArticle> Fold(List<SourceEvents> sources)
    {
        var byKey = new Dictionary<string, FoldedArticle>();
        foreach (var source in sources)
        {
            if (!byKey.TryGetValue(source.Article.Key, out var article))
            {
                article = byKey[source.Article.Key] = new();
            }

            article._copies.Add(source);
            article.Events += source.Events;
        }

        return [.. byKey.Values];
    }

    /// <summary>What a search for words looks through: its addresses or, where it has none, its countries.</summary>
    public string Text()
    {
        if (HasSource)
        {
            return string.Join(' ', _copies.Select(copy => copy.Address).Prepend(Article.Headline));
        }

        var cell = _copies[0].Cells[0].Key;
        return $"{cell.Sender.Name} {cell.Receiver.Name}";
    }

    public EventGroup ToGroup()
    {
        var cells = _copies.SelectMany(copy => copy.Cells).ToList();
        var addresses = _copies.OrderByDescending(copy => copy.Events)
            .ThenBy(copy => copy.Address, StringComparer.Ordinal)
            .Select(copy => copy.Address).OfType<string>().Distinct();
        var actions = cells.GroupBy(cell => cell.Key.On(default), cell => cell.Count)
            .OrderByDescending(counts => counts.Sum()).ThenBy(counts => counts.Key.Packed)
            .Select(counts => new ActionCount(
                counts.Key.Sender,
                counts.Key.Receiver,
                Actions.Code(counts.Key.Action),
                Actions.Name(counts.Key.Action),
                counts.Sum()));
        return new(cells.Min(cell => cell.Key.Date), Article.Headline, Events, [.. addresses], [.. actions]);
    }
}
