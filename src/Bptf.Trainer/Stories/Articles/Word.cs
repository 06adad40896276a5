using Bptf.Shared.Articles;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>A main word of headlines. A day's articles share one instance of each.</summary>
internal sealed class Word(string text)
{
    private const int LongestStem = 7;

    public string Text => text;

    public string Stem { get; } = StemOf(text);

    /// <summary>Whether it is part of some actor's listed name.</summary>
    public bool IsName { get; } = CountryWords.IsName(text);

    /// <summary>Crude, but it joins "sanctions" with "sanctioned", and needs no list.</summary>
    public static string StemOf(string word)
    {
        var stem = word.AsSpan();
        stem = stem.Length > 5 && stem.EndsWith("ing") ? stem[..^3] : stem;
        stem = stem.Length > 4 && stem.EndsWith("ed") ? stem[..^2] : stem;
        stem = stem.Length > 3 && stem[^1] == 's' ? stem[..^1] : stem;
        stem = stem.Length > 3 && stem[^1] == 'e' ? stem[..^1] : stem;
        return stem.Length == word.Length && word.Length <= LongestStem
            ? word
            : stem[..Math.Min(stem.Length, LongestStem)].ToString();
    }

    /// <summary>A headline's words, without minor ones and numbers, and with each stem once.</summary>
    /// <param name="known">The words met so far, to which new ones are added.</param>
    public static Word[] Split(ReadOnlySpan<char> headline, Dictionary<string, Word> known)
    {
        var lookup = known.GetAlternateLookup<ReadOnlySpan<char>>();
        var words = new List<Word>();
        foreach (var range in headline.Split(' '))
        {
            var text = headline[range];
            if (text.Length < 2 || text.ContainsAnyInRange('0', '9') || MinorWords.Contains(text))
            {
                continue;
            }

            if (!lookup.TryGetValue(text, out var word))
            {
                word = new(text.ToString());
                known[word.Text] = word;
            }

            if (!HasStem(words, word.Stem))
            {
                words.Add(word);
            }
        }

        return [.. words];
    }

    private static bool HasStem(List<Word> words, string stem)
    {
        foreach (var word in words)
        {
            if (word.Stem == stem)
            {
                return true;
            }
        }

        return false;
    }
}
