using Bptf.Delivery.Digests;
using Bptf.Delivery.Receivers;
using Bptf.Delivery.Receivers.Email;
using Bptf.Shared;
using Bptf.Shared.Alerts;

namespace Bptf.Delivery;

public enum ReceiverType
{
    Webhook,
    Slack,
    Alertmanager,
    Email,
}

/// <summary>One receiver. Its URL, secret, password and headers are never shown, not even in a problem.</summary>
public sealed class ReceiverOptions : IValidatedOptions
{
    /// <summary>The default is a webhook.</summary>
    public ReceiverType Type { get; set; }

    public string? Url { get; set; }

    /// <summary>The key that signs a webhook's messages: <c>whsec_</c>, then base64.</summary>
    public string? Secret { get; set; }

    /// <summary>Sent with every request, such as <c>Authorization</c>.</summary>
    public Dictionary<string, string> Headers { get; } = [];

    /// <summary>
    /// The least severity that is sent. The default is info, except that people then get patterns only in a digest.
    /// </summary>
    public Severity? MinSeverity { get; set; }

    /// <summary>The monitors whose alerts are sent. The default is all.</summary>
    public List<string> Monitors { get; } = [];

    /// <summary>How long Alertmanager keeps an alert that is not sent again. The default is 36 hours.</summary>
    public TimeSpan Lifetime { get; set; } = TimeSpan.FromHours(36);

    /// <summary>The time of a daily digest, such as <c>07:30</c>. The default is single messages.</summary>
    public string? Digest { get; set; }

    /// <summary>The zone of the digest's time, such as <c>Europe/Tallinn</c>. The default is UTC.</summary>
    public string TimeZone { get; set; } = "UTC";

    /// <summary>A mail's sender.</summary>
    public string? From { get; set; }

    /// <summary>A mail's recipients.</summary>
    public List<string> To { get; } = [];

    /// <summary>The login at the mail server. The default is none.</summary>
    public string? Username { get; set; }

    public string? Password { get; set; }

    /// <summary>Whether mail needs STARTTLS. By default it does, but a server on loopback need not offer it.</summary>
    public bool? StartTls { get; set; }

    /// <summary>A PEM file of authorities to trust for the mail server, beside the system's.</summary>
    public string? CaFile { get; set; }

    private bool HasDigest => !string.IsNullOrEmpty(Digest);

    public IEnumerable<(string Key, string Problem)> Problems()
    {
        var transportProblems = Type == ReceiverType.Email ? MailSettings.Problems(this) : HttpProblems();
        return [.. transportProblems, .. MisplacedSettings(), .. DigestProblems(), .. OtherProblems()];
    }

    internal bool Wants(Alert alert)
    {
        var isForPeople = Type is ReceiverType.Email or ReceiverType.Slack;
        var takesPatterns = !isForPeople || HasDigest || MinSeverity is Severity.Info;
        return alert.Severity >= (MinSeverity ?? Severity.Info)
            && (alert.Kind != AlertKind.Pattern || takesPatterns)
            && (Monitors.Count == 0 || Monitors.Contains(alert.Monitor));
    }

    internal DigestSchedule? ReadDigestSchedule() => DigestSchedule.TryParseTime(Digest, out var time)
        ? new DigestSchedule(time, TimeZoneInfo.FindSystemTimeZoneById(TimeZone))
        : null;

    private IEnumerable<(string, string)> HttpProblems()
    {
        if (!Uri.TryCreate(Url, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            var hint = url?.Scheme is "smtp" or "smtps" ? ": for mail, set type to email" : "";
            yield return ("url", $"must be an http or https URL{hint}");
        }

        if (Type == ReceiverType.Webhook && Secret is not null && WebhookReceiver.KeyOf(Secret) is null)
        {
            yield return ("secret", "must be whsec_ and then at least 24 bytes in base64");
        }

        using var request = new HttpRequestMessage();
        foreach (var (name, value) in Headers)
        {
            var isOneLineOfAscii = !value.AsSpan().ContainsAnyExceptInRange(' ', '~');
            if (!isOneLineOfAscii || !request.Headers.TryAddWithoutValidation(name, value))
            {
                yield return ($"headers:{name}", "must be a request header whose value is one line of ASCII");
            }
        }
    }

    /// <summary>Settings that would be ignored for this type, which is never what was meant.</summary>
    private IEnumerable<(string, string)> MisplacedSettings()
    {
        var isEmail = Type == ReceiverType.Email;
        (string Key, bool IsMisplaced, string Types)[] settings =
        [
            ("secret", Secret is not null && Type != ReceiverType.Webhook, "webhook"),
            ("headers", Headers.Count > 0 && isEmail, "webhook, slack or alertmanager"),
            ("digest", HasDigest && !isEmail && Type != ReceiverType.Slack, "email or slack"),
            ("from", From is not null && !isEmail, "email"),
            ("to", To.Count > 0 && !isEmail, "email"),
            ("username", Username is not null && !isEmail, "email"),
            ("password", Password is not null && !isEmail, "email"),
            ("startTls", StartTls is not null && !isEmail, "email"),
            ("caFile", CaFile is not null && !isEmail, "email"),
        ];
        return settings
            .Where(setting => setting.IsMisplaced)
            .Select(setting => (setting.Key, $"is only for a receiver of type {setting.Types}"));
    }

    private IEnumerable<(string, string)> DigestProblems()
    {
        if (HasDigest && !DigestSchedule.TryParseTime(Digest, out _))
        {
            yield return ("digest", "must be a time of day such as 07:30");
        }

        if (!TimeZoneInfo.TryFindSystemTimeZoneById(TimeZone ?? "", out _))
        {
            yield return ("timeZone", "must be a time zone such as Europe/Tallinn");
        }
    }

    private IEnumerable<(string, string)> OtherProblems()
    {
        if (!Monitors.TrueForAll(monitor => NameRule.IsValid(monitor)))
        {
            yield return ("monitors", $"must hold names of monitors: {NameRule.Rule}");
        }

        if (Lifetime < TimeSpan.FromMinutes(5) || Lifetime > TimeSpan.FromDays(366))
        {
            yield return ("lifetime", "must be from 00:05:00 to 366.00:00:00");
        }
    }
}
