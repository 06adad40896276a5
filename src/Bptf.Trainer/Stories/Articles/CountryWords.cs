using Bptf.Shared.Cameo;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>Finds the actors that a headline names: by name, people or seat of government.</summary>
internal static class CountryWords
{
    private const int LongestPhrase = 3;

    /// <summary>Each phrase with the actors it may mean, or null where it is only part of a longer phrase.</summary>
    private static readonly Dictionary<string, Actor[]?>.AlternateLookup<ReadOnlySpan<char>> Phrases = Load();

    /// <summary>In the order in which they first appear.</summary>
    public static Actor[] NamedIn(ReadOnlySpan<char> headline)
    {
        Actor[] named = [];
        var start = 0;
        while (start < headline.Length)
        {
            var (actors, end) = LongestMatch(headline, start);
            foreach (var actor in actors)
            {
                named = named.Contains(actor) ? named : [.. named, actor];
            }

            start = end + 1;
        }

        return named;
    }

    /// <summary>Whether a word is part of some actor's name.</summary>
    public static bool IsName(ReadOnlySpan<char> word) => Phrases.ContainsKey(word);

    /// <summary>
    /// The longest phrase wins, so that South Sudan is not Sudan. Without any, it passes over one word.
    /// </summary>
    private static (Actor[] Actors, int End) LongestMatch(ReadOnlySpan<char> headline, int start)
    {
        var end = WordEnd(headline, start);
        (Actor[] Actors, int End) best = ([], end);
        while (Phrases.TryGetValue(headline[start..end], out var actors))
        {
            if (actors is not null)
            {
                best = (actors, end);
            }

            if (end == headline.Length)
            {
                break;
            }

            end = WordEnd(headline, end + 1);
        }

        return best;
    }

    private static int WordEnd(ReadOnlySpan<char> text, int start)
    {
        var space = text[start..].IndexOf(' ');
        return space < 0 ? text.Length : start + space;
    }

    private static Dictionary<string, Actor[]?>.AlternateLookup<ReadOnlySpan<char>> Load()
    {
        var phrases = new Dictionary<string, Actor[]?>();
        foreach (var (actors, name) in Names())
        {
            var words = name.Split([' ', '-', '\''], StringSplitOptions.RemoveEmptyEntries);
            for (var length = 1; length < Math.Min(words.Length, LongestPhrase + 1); length++)
            {
                phrases.TryAdd(string.Join(' ', words[..length]), null);
            }

            // An address writes "Israel's" and "Israelis" alike, with a bare s.
            var phrase = string.Join(' ', words.Take(LongestPhrase + 1));
            foreach (var spelling in (string[])[phrase, phrase + "s"])
            {
                phrases[spelling] = [.. (phrases.GetValueOrDefault(spelling) ?? []).Union(actors)];
            }
        }

        foreach (var word in ActorDirectory.All.SelectMany(listed => listed.Name.ToLowerInvariant().Split(' ')))
        {
            phrases.TryAdd(word, null);
        }

        // The prefix of a warship's name, not a plural.
        phrases.Remove("uss");
        return phrases.GetAlternateLookup<ReadOnlySpan<char>>();
    }

    private static IEnumerable<(Actor[] Actors, string Name)> Names()
    {
        foreach (var listed in ActorDirectory.All)
        {
            yield return ([listed.Actor], listed.Name.ToLowerInvariant());
        }

        var resource = typeof(CountryWords).Assembly.GetManifestResourceStream("country-words.tsv")!;
        using var table = new StreamReader(resource);
        while (table.ReadLine() is { } line)
        {
            if (line.StartsWith('#'))
            {
                continue;
            }

            var fields = line.Split(['\t', ','], StringSplitOptions.RemoveEmptyEntries);
            foreach (var name in fields[1..])
            {
                yield return (fields[0] == "-" ? [] : [Actor.Parse(fields[0])], name);
            }
        }
    }
}
