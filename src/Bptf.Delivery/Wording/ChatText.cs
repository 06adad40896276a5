using System.Text.RegularExpressions;
using Bptf.Delivery.Digests;

namespace Bptf.Delivery.Wording;

/// <summary>Messages in the markup that Slack defined and other chat programs read.</summary>
internal static partial class ChatText
{
    /// <summary>Keeps a digest within the length that chat programs take in one message.</summary>
    private const int MostAlertsInSection = 12;

    /// <summary>How far Unicode's full-width forms lie from the ASCII characters that they look like.</summary>
    private const int FullWidthOffset = 0xFEE0;

    public static string Message(AlertText text, string messageId)
    {
        var lines = Lead(text);
        if (text.Page is not null)
        {
            lines.Add(Link(text.Page, "Open the alert"));
        }

        lines.AddRange(text.Sources.Select(source => $"• {Link(source, source.IdnHost)}"));
        if (text.SearchPhrase is not null)
        {
            lines.Add($"Search: {Escape(text.SearchPhrase)}");
        }

        lines.Add($"Monitor `{text.Alert.Monitor}`, feed `{text.Alert.Feed}`, message `{Escape(messageId)}`");
        return string.Join('\n', lines);
    }

    public static string Message(Digest digest, PageLinks links)
    {
        List<string> lines = [$"*{digest.Title}:* {digest.Tally}"];
        foreach (var section in digest.Sections)
        {
            lines.Add($"\n*{section.Heading}*");
            foreach (var alert in section.Alerts.Take(MostAlertsInSection))
            {
                var text = AlertText.Of(alert, links.PageOf(alert));
                lines.Add(section.IsBrief ? BriefEntry(text) : DigestEntry(text));
            }

            if (section.Alerts.Count > MostAlertsInSection)
            {
                lines.Add($"…and {section.Alerts.Count - MostAlertsInSection} more, which the dashboard lists.");
            }
        }

        if (digest.Muted > 0)
        {
            lines.Add($"\nMuted and left out: {digest.Muted}.");
        }

        if (links.Root is not null)
        {
            lines.Add("\n" + Link(links.Root, "Open the briefing"));
        }

        return string.Join('\n', lines);
    }

    /// <summary>
    /// A source's words, such that no chat program finds emphasis, a mention, an emoji or an address in them. The
    /// markup has no escapes for those, so their characters are replaced by ones that look alike.
    /// </summary>
    public static string Inert(string quotation) =>
        ActiveCharacter().Replace(quotation, match => $"{(char)(match.Value[0] + FullWidthOffset)}");

    private static List<string> Lead(AlertText text) => text.Quotation is null
        ? [$"*{text.Label}:* {Escape(text.Sentence)}"]
        : [$"*{text.Label}:* {Escape(Inert(text.Quotation))}", Escape(text.Sentence)];

    private static string BriefEntry(AlertText text)
    {
        var entry = "• " + Escape(text.Quotation is null ? text.Sentence : Inert(text.Quotation));
        return text.Link is { } link ? $"{entry} {Link(link, text.Page is null ? link.IdnHost : "Open")}" : entry;
    }

    private static string DigestEntry(AlertText text)
    {
        var entry = "• " + string.Join(' ', Lead(text));
        if (text.Page is not null)
        {
            return $"{entry} {Link(text.Page, "Open")}";
        }

        return text.Sources.Count > 0 ? $"{entry} {Link(text.Sources[0], text.Sources[0].IdnHost)}" : entry;
    }

    private static string Link(Uri url, string label) =>
        $"<{Escape(url.AbsoluteUri.Replace("|", "%7C"))}|{Escape(label)}>";

    // These three are all that Slack lets one escape.
    private static string Escape(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    [GeneratedRegex(@"[*_~`@#<>\[\]]|:(?=\S)|(?<=\w)\.(?=\p{L}{2})")]
    private static partial Regex ActiveCharacter();
}
