using System.Globalization;
using Bptf.Delivery.Wording;
using Bptf.Shared;
using Bptf.Shared.Alerts;
using Bptf.Shared.Text;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Receivers;

/// <summary>
/// Keeps Prometheus Alertmanager's alerts equal to ours. It knows an alert by its labels, so they hold nothing that
/// changes but the severity. It forgets alerts when they expire and when it restarts, so firing ones are repeated.
/// </summary>
internal sealed class AlertmanagerReceiver(
    string name, ReceiverOptions options, HttpEndpoint endpoint, PageLinks links, TimeProvider time)
    : IAlertReceiver
{
    private const string Route = "/api/v2/alerts";

    private readonly Uri _url = endpoint.Url.AbsolutePath.EndsWith(Route, StringComparison.Ordinal)
        ? endpoint.Url
        : new UriBuilder(endpoint.Url) { Path = endpoint.Url.AbsolutePath.TrimEnd('/') + Route }.Uri;

    public string Name => name;

    public bool Wants(Alert alert) => options.Wants(alert);

    public Task SendAsync(AlertTransition transition, Uri? page, CancellationToken cancellation)
    {
        var alert = transition.Alert;
        object[] alerts = transition.Kind switch
        {
            TransitionKind.Resolved => [Ended(alert)],

            // To Alertmanager a new severity is a new alert, so the old one has to end.
            TransitionKind.Escalated when alert.Severity > (options.MinSeverity ?? Severity.Info) =>
                [Ended(alert with { Severity = alert.Severity - 1 }), Firing(alert)],
            _ => [Firing(alert)],
        };
        return endpoint.PostJsonAsync(_url, alerts, cancellation);
    }

    public Task RefreshAsync(IReadOnlyList<Alert> firing, CancellationToken cancellation) =>
        firing.Count == 0 ? Task.CompletedTask : endpoint.PostJsonAsync(_url, firing.Select(Firing), cancellation);

    private object Firing(Alert alert) => Postable(alert, options.Lifetime);

    private object Ended(Alert alert) => Postable(alert, TimeSpan.Zero);

    private object Postable(Alert alert, TimeSpan lifetime)
    {
        var now = time.GetUtcNow();
        return new
        {
            Labels = new Dictionary<string, string>
            {
                ["alertname"] = $"Bptf{alert.Kind}",
                ["alert_id"] = alert.Id,
                ["monitor"] = alert.Monitor,
                ["feed"] = alert.Feed,
                ["severity"] = alert.Severity.Word(),
            },
            Annotations = Annotations(alert),

            // Alertmanager keeps the first start that it is given, and skips group_wait for one in the past.
            StartsAt = now,
            EndsAt = now + lifetime,
            GeneratorURL = links.PageOf(alert)?.AbsoluteUri,
        };
    }

    private static Dictionary<string, string> Annotations(Alert alert)
    {
        // Alertmanager's templates paste annotations into chat messages as they are.
        var text = AlertText.Of(alert, page: null);
        var quotation = text.Quotation is null ? null : ChatText.Inert(text.Quotation);
        var annotations = new Dictionary<string, string>
        {
            ["description"] = quotation is null ? text.Sentence : $"{quotation} {text.Sentence}",
            ["summary"] = alert.Title,
            ["since"] = alert.Since.Iso(),
            ["step"] = alert.Step.Iso(),
            ["pairs"] = string.Join(", ", alert.Pairs.Select(pair => string.Join('-', pair))),
            ["observed"] = alert.Observed.ToString(CultureInfo.InvariantCulture),
            ["expected"] = alert.Expected.ToString("0.#", CultureInfo.InvariantCulture),
            ["gini"] = alert.Gini.ToString("0.00", CultureInfo.InvariantCulture),
            ["evidence"] = string.Join('\n', alert.Evidence.Select(source => ControlCharacters.Replace(source))),
            ["search"] = alert.SearchPhrase,
        };
        if (quotation is not null)
        {
            annotations["headline"] = quotation;
        }

        return annotations;
    }
}
