using System.ServiceModel.Syndication;
using System.Text;
using System.Xml;
using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Text;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Web.Parts;

namespace Bptf.Web.Api;

internal static class AtomFeed
{
    public const string ContentType = "application/atom+xml; charset=utf-8";

    // Each has places of its own, so that the relations of every step do not push warnings out of the feed.
    private const int WarningEntries = 50;
    private const int RelationEntries = 20;

    /// <param name="transitions">The latest first.</param>
    /// <param name="root">The address of the first page, with a slash at its end.</param>
    public static byte[] Of(IEnumerable<AlertTransition> transitions, MuteList mutes, Uri root, Uri self)
    {
        // A feed reader would announce an episode that was found in hindsight as news.
        var news = transitions.Where(one => !one.Alert.Hindsight).ToList();
        var warnings = news.Where(one => one.Alert.Kind != AlertKind.Pattern).Take(WarningEntries);
        var relations = news.Where(one => one is { Kind: TransitionKind.Fired, Alert.Kind: AlertKind.Pattern });
        var items = news.Intersect(warnings.Concat(relations.Take(RelationEntries)))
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
