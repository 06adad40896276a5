using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;

namespace Bptf.Delivery.Digests;

/// <param name="IsBrief">Whether each alert gets one line only.</param>
internal sealed record DigestSection(string Heading, IReadOnlyList<Alert> Alerts, bool IsBrief)
{
    /// <summary>Such as "2 new" or "1 pattern".</summary>
    public string Tally => IsBrief
        ? StatusWords.Counted(Alerts.Count, "pattern")
        : $"{Alerts.Count} {Heading.ToLowerInvariant()}";
}

/// <summary>A day's news in one message: what is critical, new, going on and ended, and then patterns.</summary>
/// <param name="Id">The same for each attempt, unless more news has come in between.</param>
/// <param name="DueAt">In the receiver's local time.</param>
/// <param name="Sections">Those that have alerts. A digest without any is not sent.</param>
/// <param name="News">The transitions that it tells of.</param>
/// <param name="Muted">How many firing alerts a mute keeps out of it.</param>
/// <param name="HeldBack">The news of those alerts, for the first digest after their mute.</param>
/// <param name="IsScheduled">False for the summary that a receiver without a daily digest gets of what is over.</param>
internal sealed record Digest(
    string Id,
    DateTimeOffset DueAt,
    IReadOnlyList<DigestSection> Sections,
    IReadOnlyList<AlertTransition> News,
    int Muted,
    IReadOnlyList<AlertTransition> HeldBack,
    bool IsScheduled)
{
    public string Title =>
        $"Bptf {(IsScheduled ? "digest" : "summary")}, {DueAt.ToString("d MMMM yyyy", CultureInfo.InvariantCulture)}";

    /// <summary>Such as "2 new, 1 going on".</summary>
    public string Tally => string.Join(", ", Sections.Select(section => section.Tally));

    public static Digest Compose(
        DateTimeOffset dueAt,
        IReadOnlyList<AlertTransition> news,
        IReadOnlyList<Alert> firing,
        Func<Alert, bool> isUnderMute,
        bool isScheduled)
    {
        var fresh = new List<Alert>();
        var ended = new List<Alert>();
        var told = new List<AlertTransition>();
        var heldBack = new List<AlertTransition>();
        foreach (var episode in news.GroupBy(transition => transition.Alert.Id))
        {
            var latest = firing.FirstOrDefault(alert => alert.Id == episode.Key) ?? episode.Last().Alert;
            var hasEnded = latest.Status == AlertStatus.Resolved;

            // A mute may have been set after the alert fired, and before anyone heard of it.
            var isUnheardOf = latest.Severity != Severity.Critical && episode.First().Kind == TransitionKind.Fired;
            if (isUnheardOf && isUnderMute(latest))
            {
                heldBack.AddRange(hasEnded ? [] : episode);
            }
            else if (!isScheduled || !IsOnlyEndOfPattern(episode.First()))
            {
                var section = hasEnded ? ended : fresh;
                section.Add(latest);
                told.AddRange(episode);
            }
        }

        var withoutNews = firing.Except(fresh).ToList();
        var goingOn = withoutNews.FindAll(alert => !isUnderMute(alert));
        return new Digest(
            IdOf(dueAt, news),
            dueAt,
            [.. Arrange(fresh, goingOn, ended).Where(section => section.Alerts.Count > 0)],
            told,
            Muted: withoutNews.Count - goingOn.Count,
            heldBack,
            isScheduled);
    }

    /// <summary>An earlier digest has told of the pattern, and its end is no news.</summary>
    private static bool IsOnlyEndOfPattern(AlertTransition first) =>
        first is { Kind: TransitionKind.Resolved, Alert.Kind: AlertKind.Pattern };

    /// <summary>
    /// Patterns seldom outlast a step, so they are listed together, whether they have ended or not. One that became a
    /// warning is told as that warning.
    /// </summary>
    private static DigestSection[] Arrange(List<Alert> fresh, List<Alert> goingOn, List<Alert> ended)
    {
        var patterns = fresh.Concat(goingOn).Concat(ended).Where(alert => alert.Kind == AlertKind.Pattern).ToList();
        var critical = fresh.Concat(goingOn).Except(patterns)
            .Where(alert => alert.Severity == Severity.Critical).ToList();
        return
        [
            Section("Critical", critical),
            Section("New", fresh.Except(critical).Except(patterns)),
            Section("Going on", goingOn.Except(critical).Except(patterns)),
            Section("Ended", ended.Except(patterns)),
            Section("Patterns", patterns.Where(alert => alert.Became is null)) with { IsBrief = true },
        ];
    }

    private static DigestSection Section(string heading, IEnumerable<Alert> alerts) =>
        new(heading, Alert.InReadingOrder(alerts), IsBrief: false);

    // Mail programs drop a message whose id they have seen, so one with more news needs another.
    private static string IdOf(DateTimeOffset dueAt, IReadOnlyList<AlertTransition> news)
    {
        var messageIds = string.Join(' ', news.Select(transition => transition.MessageId));
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(messageIds)), 0, 4);
        return string.Create(CultureInfo.InvariantCulture, $"digest-{dueAt:yyyyMMdd-HHmmss}-{hash}");
    }
}
