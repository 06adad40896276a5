using System.Net;
using System.Text;
using Bptf.Delivery.Digests;
using Bptf.Shared.Alerts;

namespace Bptf.Delivery.Wording;

/// <summary>
/// The HTML part of a mail. It loads nothing. Many mail programs drop style sheets, so the layout is inline, and the
/// text takes the program's own colours, light or dark.
/// </summary>
internal static class MailHtml
{
    private const string Small = "font-size:14px;margin:6px 0 0";

    public static string Body(AlertText text, string messageId)
    {
        var content = new StringBuilder(Card(text, PageLink(text.Page, "Open the alert")));
        if (text.Sources.Count > 0)
        {
            content.Append(Paragraph(Small, $"Sources: {SourceLinks(text)}"));
        }

        if (text.SearchPhrase is not null)
        {
            content.Append(Paragraph(Small, $"Search: {Encode(text.SearchPhrase)}"));
        }

        return Document(MailText.Subject(text), content, MailText.Footer(text, messageId));
    }

    public static string Body(Digest digest, PageLinks links)
    {
        var content = new StringBuilder($"""<h1 style="font-size:22px;margin:0">{Encode(digest.Title)}</h1>""");
        content.Append(Paragraph("margin:4px 0 0", Encode(digest.Tally)));
        content.Append(PageLink(links.Root, "Open the briefing"));
        foreach (var section in digest.Sections)
        {
            content.Append(Heading(section.Heading));
            foreach (var alert in section.Alerts)
            {
                var text = AlertText.Of(alert, links.PageOf(alert));
                content.Append(section.IsBrief ? BriefEntry(text) : Card(text, DigestLinks(text)));
            }
        }

        return Document(MailText.Subject(digest), content, MailText.Footer(digest));
    }

    private static string Document(string title, StringBuilder content, string footer) =>
        $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta name="color-scheme" content="light dark">
        <title>{Encode(title)}</title>
        </head>
        <body style="margin:0">
        <div style="max-width:620px;padding:16px;font:16px/1.45 system-ui,Arial,sans-serif;overflow-wrap:anywhere">
        {content}
        {Paragraph("font-size:13px;margin:24px 0 0;opacity:.75", Encode(footer))}
        </div>
        </body>
        </html>
        """;

    private static string Card(AlertText text, string linksHtml)
    {
        var colour = ColourOf(text);
        var badge = $"background:{colour};color:#fff;font-size:13px;font-weight:600;padding:2px 8px;border-radius:4px";
        var quotation = text.Quotation is null
            ? ""
            : Paragraph("font-size:18px;font-weight:600;line-height:1.3;margin:8px 0 0", Encode(text.Quotation));
        return $"""
            <div style="border-left:4px solid {colour};padding:2px 0 2px 12px;margin:0 0 18px">
            <span style="{badge}">{Encode(text.Label)}</span>
            {quotation}{Paragraph("margin:6px 0 0", Encode(text.Sentence))}{linksHtml}</div>

            """;
    }

    private static string BriefEntry(AlertText text)
    {
        var link = text.Link is { } url ? " " + Link(url, text.Page is null ? url.IdnHost : "Open") : "";
        return Paragraph("margin:0 0 6px", Encode(text.Quotation ?? text.Sentence) + link);
    }

    // Each is dark enough for white text, and light enough to show on black.
    private static string ColourOf(AlertText text) => text switch
    {
        { IsResolved: true } => "#2e7d46",
        { Alert.Severity: Severity.Critical } => "#c62828",
        { Alert.Severity: Severity.Warning } => "#a85d00",
        _ => "#2f6bb3",
    };

    private static string DigestLinks(AlertText text)
    {
        var links = text.Sources.Select(source => Link(source, source.IdnHost)).ToList();
        if (text.Page is not null)
        {
            links.Insert(0, Link(text.Page, "Open the alert"));
        }

        return links.Count == 0 ? "" : Paragraph(Small, string.Join(" · ", links));
    }

    private static string SourceLinks(AlertText text) =>
        string.Join(" · ", text.Sources.Select(source => Link(source, source.IdnHost)));

    private static string PageLink(Uri? page, string label) =>
        page is null ? "" : Paragraph("font-weight:600;margin:8px 0 0", Link(page, label));

    private static string Heading(string text) =>
        $"""<h2 style="font-size:18px;margin:24px 0 12px;border-bottom:1px solid #888">{Encode(text)}</h2>""" + "\n";

    private static string Paragraph(string style, string html) => $"<p style=\"{style}\">{html}</p>\n";

    private static string Link(Uri url, string label) => $"<a href=\"{Encode(url.AbsoluteUri)}\">{Encode(label)}</a>";

    private static string Encode(string text) => WebUtility.HtmlEncode(text);
}
