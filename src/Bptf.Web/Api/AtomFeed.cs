using System.ServiceModel.Syndication;
using System.Text;
using System.Xml;
using Bptf.Shared;
using Bptf.Shared.Text;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Web.Parts;

namespace Bptf.Web.Api;

internal static class AtomFeed
{
    public const string ContentType = "application/atom+xml; charset=utf-8";

    private const int Entries = 50;

    /// <param name="transitions">The latest first.</param>
    /// <param name="root">The address of the first page, with a slash at its end.</param>
    public static byte[] Of(IEnumerable<AlertTransition> transitions, MuteList mutes, Uri root, Uri self)
    {
        // A feed reader would announce an episode that was found in hindsight as news.
        var items = transitions.Where(one => !one.Alert.Hindsight).Take(Entries)
            .Select(one => Entry(one, mutes.Find(one.Alert, one.Time), root))
            .ToList();
        var feed = new SyndicationFeed("Bptf alerts", "Alerts as they fire, escalate and resolve.", root, items)
        {
            Id = self.AbsoluteUri,
            LastUpdatedTime = items.Count > 0 ? items[0].LastUpdatedTime : DateTimeOffset.UnixEpoch,
            Authors = { new() { Name = "Bptf" } },
            Links = { SyndicationLink.CreateSelfLink(self) },
        };

        var content = new MemoryStream();
        using (var xml = XmlWriter.Create(content, new() { Encoding = new UTF8Encoding(false) }))
        {
            feed.SaveAsAtom10(xml);
        }

        return content.ToArray();
    }

    private static SyndicationItem Entry(AlertTransition transition, Mute? mute, Uri root)
    {
        var alert = transition.Alert;
        var state = transition.Kind == TransitionKind.Resolved ? "resolved" : alert.Severity.Word();
        var muted = mute is null ? "" : " (muted)";
        var keywords = alert.Keywords.Count > 0 ? $"Keywords: {string.Join(", ", alert.Keywords)}." : null;
        string?[] sentences = [alert.Title, PageText.ReasonBeyondTitle(alert), keywords];
        return new(
            Legal($"{state}{muted}: {PageText.Lead(alert.Headline, alert.Title)}"),
            Legal(string.Join(' ', sentences.OfType<string>())),
            new Uri(root, Links.Alert(alert.Id).TrimStart('/')),
            $"urn:bptf:alert:{Uri.EscapeDataString(transition.MessageId)}",
            transition.Time);
    }

    private static string Legal(string text) =>
        string.Concat(ControlCharacters.Replace(text).Where(XmlConvert.IsXmlChar));
}
