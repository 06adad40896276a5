using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;

namespace Bptf.Web.Queries;

/// <summary>The two groups in which people read alerts.</summary>
public enum AlertGroup
{
    /// <summary>Surges, and feeds that have stopped.</summary>
    Warnings,

    /// <summary>Patterns, of which every step has several.</summary>
    Relations,
}

/// <summary>Which alerts to show. What is null does not narrow them.</summary>
/// <param name="Words">Each must occur in the alert's headline, title, keywords or countries.</param>
public sealed record AlertFilter(
    string? Monitor = null, Actor? Actor = null, Severity? Severity = null, string? Words = null)
{
    public AlertGroup? Only { get; init; }

    internal bool Narrows => Actor is not null || Severity is not null || Words is not null || Only is not null;

    internal bool Matches(Alert alert)
    {
        if ((Monitor ?? alert.Monitor) != alert.Monitor || (Severity ?? alert.Severity) != alert.Severity)
        {
            return false;
        }

        var group = alert.Kind == AlertKind.Pattern ? AlertGroup.Relations : AlertGroup.Warnings;
        if ((Only ?? group) != group || (Actor is { } actor && !Participants.Named(alert).Contains(actor)))
        {
            return false;
        }

        return Words is null || WordSearch.Finds(Words, TextOf(alert));
    }

    /// <summary>A component is no alert, so a filter by severity or group leaves it out.</summary>
    internal bool Matches(ComponentSummary component)
    {
        var actors = Participants.Of(component).Take(3).ToList();
        if (Severity is not null || Only is not null || (Actor is { } actor && actors.All(a => a.Code != actor.Code)))
        {
            return false;
        }

        var text = string.Join(' ', [component.Headline, .. component.Keywords, .. actors.Select(one => one.Name)]);
        return Words is null || WordSearch.Finds(Words, text);
    }

    private static string TextOf(Alert alert)
    {
        var names = Participants.Named(alert).Select(actor => actor.Name);
        return string.Join(' ', [alert.Headline, alert.Title, .. alert.Keywords, .. names]);
    }
}
