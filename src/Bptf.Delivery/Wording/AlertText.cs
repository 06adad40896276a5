using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Text;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Wording;

/// <summary>What people are told of an alert, as plain lines. Each format escapes them in its own way.</summary>
/// <param name="Label">Such as "Warning", "Now critical" or "Resolved".</param>
/// <param name="Page">The alert's page, where the dashboard has a public address.</param>
internal sealed record AlertText(string Label, Alert Alert, Uri? Page)
{
    private const int MostSources = 3;

    /// <summary>The headline in quotation marks, or null where there is none. It is a source's words.</summary>
    public string? Quotation => string.IsNullOrWhiteSpace(Alert.Headline) ? null : Quote(Alert.Headline);

    /// <summary>Our own sentence, and why the alert ended unless that sentence says so itself.</summary>
    public string Sentence
    {
        get
        {
            var reason = Alert.Reason?.TrimEnd('.') ?? "";
            var isSaid = Alert.Title.Contains(reason, StringComparison.OrdinalIgnoreCase);
            return ControlCharacters.Replace(isSaid ? Alert.Title : $"{Alert.Title} {Alert.Reason}");
        }
    }

    /// <summary>The first web addresses among the evidence. A resolved alert needs none.</summary>
    public IReadOnlyList<Uri> Sources =>
        IsResolved ? [] : [.. Alert.Evidence.Select(WebAddress).OfType<Uri>().Take(MostSources)];

    public string? SearchPhrase =>
        IsResolved || Alert.SearchPhrase.Length == 0 ? null : ControlCharacters.Replace(Alert.SearchPhrase);

    /// <summary>The one link of a brief entry: the alert's page, or else its first source.</summary>
    public Uri? Link => Page ?? Alert.Evidence.Select(WebAddress).OfType<Uri>().FirstOrDefault();

    public bool IsResolved => Alert.Status == AlertStatus.Resolved;

    public static AlertText Of(AlertTransition transition, Uri? page) => transition.Kind == TransitionKind.Escalated
        ? new AlertText($"Now {transition.Alert.Severity.Word()}", transition.Alert, page)
        : Of(transition.Alert, page);

    public static AlertText Of(Alert alert, Uri? page) =>
        new(alert.Status == AlertStatus.Resolved ? "Resolved" : alert.Severity.ToString(), alert, page);

    // Quotation marks of its own would let a headline seem to end, and the rest pass for our words.
    private static string Quote(string headline) =>
        "“" + ControlCharacters.Replace(headline).Trim().Replace('“', '‘').Replace('”', '’').Replace('"', '\'') + "”";

    private static Uri? WebAddress(string evidence)
    {
        var isWeb = Uri.TryCreate(evidence, UriKind.Absolute, out var url) && url.Scheme is "http" or "https";

        // A link is shown by its host, so that has to be a name that can be looked up.
        return isWeb && ControlCharacters.Replace(evidence) == evidence && HasAsciiHost(url!) ? url : null;
    }

    private static bool HasAsciiHost(Uri url)
    {
        try
        {
            return System.Text.Ascii.IsValid(url.IdnHost);
        }
        catch (UriFormatException)
        {
            return false;
        }
    }
}
