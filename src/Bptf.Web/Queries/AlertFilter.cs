using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;

namespace Bptf.Web.Queries;

/// <summary>Which alerts to show. What is null does not narrow them.</summary>
/// <param name="Words">Each must occur in the alert's headline, title, keywords or countries.</param>
public sealed record AlertFilter(
    string? Monitor = null, Actor? Actor = null, Severity? Severity = null, string? Words = null)
{
    internal bool Narrows => Actor is not null || Severity is not null || Words is not null;

    internal bool Matches(Alert alert)
    {
        if ((Monitor ?? alert.Monitor) != alert.Monitor || (Severity ?? alert.Severity) != alert.Severity)
        {
            return false;
        }

        if (Actor is { } actor && !alert.Pairs.Any(pair => pair.Contains(actor)))
        {
            return false;
        }

        return Words is null || WordSearch.Finds(Words, TextOf(alert));
    }

    private static string TextOf(Alert alert)
    {
        var names = alert.Pairs.SelectMany(pair => pair).Select(actor => actor.Name);
        return string.Join(' ', [alert.Headline, alert.Title, .. alert.Keywords, .. names]);
    }
}
