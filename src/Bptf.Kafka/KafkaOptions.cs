using System.Text.RegularExpressions;
using Bptf.Shared;

namespace Bptf.Kafka;

/// <summary>The <c>kafka</c> section of the settings.</summary>
public sealed partial class KafkaOptions : IValidatedOptions
{
    internal const string WorkingMechanisms = "PLAIN, SCRAM-SHA-256, SCRAM-SHA-512, or OAUTHBEARER with OIDC";

    /// <summary>Changing these settings could lose events.</summary>
    private static readonly string[] Fixed =
        ["acks", "request.required.acks", "enable.auto.commit", "auto.offset.reset"];

    /// <summary>
    /// Brokers as <c>host:port</c>, with commas. Without any, events go from worker to worker in process.
    /// </summary>
    public string? Brokers { get; set; }

    /// <summary>The Aggregators' consumer group. Each store needs one of its own.</summary>
    public string Group { get; set; } = "bptf-aggregator";

    public string EventsTopic { get; set; } = "bptf.events";

    public string ExportsTopic { get; set; } = "bptf.exports";

    public string AlertsTopic { get; set; } = "bptf.alerts";

    /// <summary>The default is <c>bptf.firing</c>, or one named after a renamed alerts topic.</summary>
    public string FiringTopic { get => field ?? BesideAlerts("firing"); set; }

    public string HeartbeatsTopic { get => field ?? BesideAlerts("heartbeats"); set; }

    public string DeadLettersTopic { get; set; } = "bptf.dead-letters";

    /// <summary>How many partitions the events topic gets if it has to be created. The default is 6.</summary>
    public int Partitions { get; set; } = 6;

    /// <summary>
    /// How many replicas a created topic gets, where there are as many brokers. A topic with fewer draws a warning.
    /// The default is 3.
    /// </summary>
    public int Replicas { get; set; } = 3;

    /// <summary>How long to wait for the brokers to answer. The default is 15 seconds.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>Settings of librdkafka. In a key, <c>_</c> may stand for a dot, as the environment needs.</summary>
    public Dictionary<string, string> Client { get; } = [];

    public bool IsOn => !string.IsNullOrWhiteSpace(Brokers);

    internal IEnumerable<(string Key, string Value)> ClientSettings =>
        Client.Select(one => (NameOf(one.Key), one.Value));

    /// <summary>What may be missing from the settings where a broker hangs up, or null where nothing is.</summary>
    internal string? SecurityHint
    {
        get
        {
            const string Key = "kafka.client.security.protocol";
            var hasLogin = ClientSettings.Any(setting => setting.Key.StartsWith("sasl.", StringComparison.Ordinal));
            if (hasLogin && !UsesSasl)
            {
                return $"The sasl.* settings have no effect until {Key} is sasl_ssl or sasl_plaintext.";
            }

            return IsSet("security.protocol", "ssl") || IsSet("security.protocol", "sasl_ssl")
                ? null
                : $"Bptf spoke plain text. If that port expects TLS or a login, set {Key} to ssl or sasl_ssl.";
        }
    }

    private bool UsesSasl => IsSet("security.protocol", "sasl_ssl") || IsSet("security.protocol", "sasl_plaintext");

    public IEnumerable<(string Key, string Problem)> Problems() =>
        [.. TopicProblems(), .. ClientProblems(), .. OtherProblems()];

    /// <summary>The one setting of librdkafka whose name has an underscore keeps it.</summary>
    private static string NameOf(string key)
    {
        var name = key.ToLowerInvariant();
        return name == "log_level" ? name : name.Replace('_', '.');
    }

    [GeneratedRegex(@"^[A-Za-z0-9._-]{1,249}\z")]
    private static partial Regex TopicName();

    /// <summary>Installations that keep their alerts apart on one cluster must not end each other's.</summary>
    private string BesideAlerts(string word) => AlertsTopic?.EndsWith("alerts", StringComparison.Ordinal) == true
        ? AlertsTopic[..^"alerts".Length] + word
        : $"{AlertsTopic}.{word}";

    private IEnumerable<(string Key, string Problem)> TopicProblems()
    {
        (string Key, string Name)[] topics =
        [
            ("eventsTopic", EventsTopic),
            ("exportsTopic", ExportsTopic),
            ("alertsTopic", AlertsTopic),
            ("firingTopic", FiringTopic),
            ("heartbeatsTopic", HeartbeatsTopic),
            ("deadLettersTopic", DeadLettersTopic),
        ];
        foreach (var (key, name) in topics)
        {
            if (!TopicName().IsMatch(name ?? ""))
            {
                yield return (key, "must be letters, digits, '.', '_' and '-'");
            }

            if (topics.Count(other => other.Name == name) > 1)
            {
                yield return (key, "must be a topic of its own");
            }
        }
    }

    private IEnumerable<(string Key, string Problem)> ClientProblems()
    {
        foreach (var (key, value) in Client)
        {
            var name = NameOf(key);
            if (Fixed.Contains(name))
            {
                yield return ($"client:{key}", "is fixed, so that no event is lost");
            }

            if (name is "sasl.mechanism" or "sasl.mechanisms" && MechanismProblem(value) is { } problem)
            {
                yield return ($"client:{key}", problem);
            }
        }
    }

    /// <summary>Without a token, a client would wait in silence for ever.</summary>
    private string? MechanismProblem(string? mechanism)
    {
        var hasTokens =
            IsSet("sasl.oauthbearer.method", "oidc") || IsSet("enable.sasl.oauthbearer.unsecure.jwt", "true");
        return mechanism?.ToUpperInvariant() switch
        {
            "AWS_MSK_IAM" => $"cannot be AWS_MSK_IAM, since bptf cannot sign in by IAM: use {WorkingMechanisms}",
            "OAUTHBEARER" when UsesSasl && !hasTokens =>
                "OAUTHBEARER needs sasl.oauthbearer.method=oidc, since bptf has no token callback. " +
                "So MSK's IAM cannot work: use SCRAM-SHA-512 or a client certificate there",
            _ => null,
        };
    }

    private bool IsSet(string key, string value) => ClientSettings.Any(
        setting => setting.Key == key && string.Equals(setting.Value, value, StringComparison.OrdinalIgnoreCase));

    private IEnumerable<(string Key, string Problem)> OtherProblems()
    {
        if (string.IsNullOrWhiteSpace(Group))
        {
            yield return ("group", "must not be empty");
        }

        if (Partitions is < 1 or > 10_000)
        {
            yield return ("partitions", "must be from 1 to 10000");
        }

        if (Replicas is < 1 or > 100)
        {
            yield return ("replicas", "must be from 1 to 100");
        }

        if (Timeout.TotalSeconds is < 1 or > 3600)
        {
            yield return ("timeout", "must be from 00:00:01 to 01:00:00");
        }
    }
}
