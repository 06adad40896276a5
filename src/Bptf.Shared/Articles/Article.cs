namespace Bptf.Shared.Articles;

/// <summary>What an article's address tells of it.</summary>
/// <param name="Key">The same for copies of one article on different sites.</param>
/// <param name="Headline">
/// The words of its address, or null where there are too few. It holds only lower-case letters, digits and spaces.
/// </param>
/// <param name="Site">The host, or null where the source is not a web address.</param>
public sealed record Article(string Key, string? Headline, string? Site)
{
    private const int LeastWords = 4;
    private const int LongestHeadline = 160;

    /// <summary>Sites cut a headline short and drop its minor words, so copies agree only on its first few.</summary>
    private const int KeyWords = 6;

    public static Article Of(string source)
    {
        var scheme = source.IndexOf("://", StringComparison.Ordinal);
        if (scheme < 0 || !source.StartsWith("http", StringComparison.OrdinalIgnoreCase))
        {
            return new(source, null, null);
        }

        var address = source.AsSpan(scheme + 3);
        var pathEnd = address.IndexOfAny('?', '#');
        address = pathEnd < 0 ? address : address[..pathEnd];
        var pathStart = address.IndexOf('/');
        var site = SiteOf(pathStart < 0 ? address : address[..pathStart]);
        var headline = pathStart < 0 ? null : HeadlineOf(address[pathStart..]);
        return new(headline is null ? source : KeyOf(headline), headline, site);
    }

    private static string SiteOf(ReadOnlySpan<char> authority)
    {
        var host = authority[(authority.LastIndexOf('@') + 1)..];
        var port = host.LastIndexOf(':');
        host = port < 0 ? host : host[..port];
        return (host.StartsWith("www.") ? host[4..] : host).ToString().ToLowerInvariant();
    }

    /// <summary>The words of the path's wordiest part.</summary>
    private static string? HeadlineOf(ReadOnlySpan<char> path)
    {
        path = path.Contains('%') ? Uri.UnescapeDataString(path) : path;
        string? best = null;
        var most = LeastWords - 1;
        foreach (var range in path.Split('/'))
        {
            if (path[range].Length < 2 * LeastWords)
            {
                continue;
            }

            var (text, words) = Slug.Read(path[range], LongestHeadline);
            if (words > most)
            {
                best = text;
                most = words;
            }
        }

        return best;
    }

    private static string KeyOf(string headline)
    {
        Span<char> key = stackalloc char[headline.Length + 1];
        var (words, length) = (0, 0);
        foreach (var range in headline.AsSpan().Split(' '))
        {
            var word = headline.AsSpan(range);
            if (words < KeyWords && char.IsLetter(word[0]) && !MinorWords.Contains(word))
            {
                word.CopyTo(key[length..]);
                length += word.Length;
                key[length++] = ' ';
                words++;
            }
        }

        return words < LeastWords ? headline : key[..(length - 1)].ToString();
    }
}
