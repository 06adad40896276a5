using Bptf.Delivery.Digests;

namespace Bptf.Delivery.Wording;

/// <summary>The subject and the plain part of a mail.</summary>
internal static class MailText
{
    private const int LongestSubject = 160;

    public static string Subject(AlertText text)
    {
        var subject = $"{text.Label}: {text.Quotation ?? text.Sentence}";
        if (subject.Length <= LongestSubject)
        {
            return subject;
        }

        var endOfWord = subject.LastIndexOf(' ', LongestSubject);
        return subject[..endOfWord] + (text.Quotation is null ? "…" : "…”");
    }

    public static string Subject(Digest digest) => $"{digest.Title}: {digest.Tally}";

    public static string Body(AlertText text, string messageId)
    {
        var lines = Lead(text);
        if (text.Page is not null)
        {
            lines.AddRange("", $"Open the alert: {text.Page.AbsoluteUri}");
        }

        if (text.Sources.Count > 0)
        {
            lines.AddRange(["", "Sources:", .. text.Sources.Select(source => $"  {source.AbsoluteUri}")]);
        }

        if (text.SearchPhrase is not null)
        {
            lines.AddRange("", $"Search: {text.SearchPhrase}");
        }

        lines.AddRange("", Footer(text, messageId), "");
        return string.Join('\n', lines);
    }

    public static string Body(Digest digest, PageLinks links)
    {
        List<string> lines = [Subject(digest)];
        foreach (var section in digest.Sections)
        {
            lines.AddRange("", section.Heading, new string('-', section.Heading.Length));
            foreach (var alert in section.Alerts)
            {
                var text = AlertText.Of(alert, links.PageOf(alert));
                lines.AddRange(section.IsBrief ? [text.Quotation ?? text.Sentence] : Lead(text));
                if (text.Link is { } link)
                {
                    lines.Add(link.AbsoluteUri);
                }

                lines.Add("");
            }
        }

        if (links.Root is not null)
        {
            lines.Add($"Open the briefing: {links.Root.AbsoluteUri}");
        }

        lines.AddRange(Footer(digest), "");
        return string.Join('\n', lines);
    }

    public static string Footer(AlertText text, string messageId) =>
        $"Monitor {text.Alert.Monitor}, feed {text.Alert.Feed}, message {messageId}";

    public static string Footer(Digest digest) =>
        (digest.Muted > 0 ? $"Muted and left out: {digest.Muted}. " : "") +
        "Quotations are a source's words. Counts are of machine-coded news reports.";

    private static List<string> Lead(AlertText text) => text.Quotation is null
        ? [$"{text.Label}: {text.Sentence}"]
        : [$"{text.Label}: {text.Quotation}", text.Sentence];
}
