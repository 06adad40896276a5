using Bptf.Shared.Cameo;
using Bptf.Shared.Text;

namespace Bptf.Web.Parts;

/// <summary>
/// An address has no capitals, which makes its words slow to read. They are given back to the first word, to
/// abbreviations, and to the names of countries and their peoples. No word is changed otherwise.
/// </summary>
internal static class Headlines
{
    private static readonly string[] Endings = ["", "s", "n", "ns", "an", "ans", "ian", "ians", "i", "is", "ese"];

    private static readonly string[] Abbreviations =
        ["UK", "UN", "EU", "UAE", "NATO", "ASEAN", "BRICS", "G7", "G20", "PM"];

    private static readonly HashSet<string> Names =
        new(Spellings().Concat(Abbreviations), StringComparer.OrdinalIgnoreCase);

    public static string Quote(string headline)
    {
        var words = ControlCharacters.Replace(headline).Split(' ');
        for (var index = 0; index < words.Length; index++)
        {
            if (index + 1 < words.Length && Names.TryGetValue($"{words[index]} {words[index + 1]}", out var twoWords))
            {
                twoWords.Split(' ').CopyTo(words, index);
                index++;
            }
            else if (Names.TryGetValue(words[index], out var name))
            {
                words[index] = name;
            }
        }

        // Anywhere else, "us" may be the pronoun.
        words[0] = words[0] == "us" ? "US" : words[0];
        return $"“{PageText.Capital(string.Join(' ', words))}”";
    }

    // Regions are left out, because their names are made of common words.
    private static IEnumerable<string> Spellings() =>
        from listed in ActorDirectory.All
        where !listed.IsRegion
        from ending in Endings
        from stem in Stems(listed.Name, ending)
        select stem + ending;

    // Ukraine gives Ukrainian, and China gives Chinese.
    private static string[] Stems(string name, string ending) =>
        ending.Length > 2 && "aeoy".Contains(name[^1]) ? [name, name[..^1]] : [name];
}
