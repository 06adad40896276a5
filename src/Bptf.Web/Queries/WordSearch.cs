namespace Bptf.Web.Queries;

internal static class WordSearch
{
    private static readonly char[] Separators = [' ', ',', '-', '"', '“', '”'];

    /// <summary>Whether each of some words starts a word of a text, so that "thai" finds Thailand.</summary>
    public static bool Finds(string words, string text) =>
        words.Split(Separators, StringSplitOptions.RemoveEmptyEntries).All(word => StartsAWord(word, text));

    public static bool StartsAWord(string word, string text)
    {
        var at = text.IndexOf(word, StringComparison.OrdinalIgnoreCase);
        while (at > 0 && char.IsLetterOrDigit(text[at - 1]))
        {
            at = text.IndexOf(word, at + 1, StringComparison.OrdinalIgnoreCase);
        }

        return at >= 0;
    }
}
