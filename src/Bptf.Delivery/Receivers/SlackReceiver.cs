using Bptf.Delivery.Digests;
using Bptf.Delivery.Wording;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Receivers;

/// <summary>Posts a few lines for people to read, to an incoming webhook of the kind that Slack defined.</summary>
internal sealed class SlackReceiver(
    string name, ReceiverOptions options, HttpEndpoint endpoint, PageLinks links, TimeSpan interval, TimeProvider time)
    : IReceiverForPeople
{
    private long? _lastPost;

    public string Name => name;

    public DigestSchedule? DigestSchedule { get; } = options.ReadDigestSchedule();

    public bool Wants(Alert alert) => options.Wants(alert);

    public Task SendAsync(AlertTransition transition, Uri? page, CancellationToken cancellation) =>
        PostAsync(ChatText.Message(AlertText.Of(transition, page), transition.MessageId), cancellation);

    public Task SendDigestAsync(Digest digest, CancellationToken cancellation) =>
        PostAsync(ChatText.Message(digest, links), cancellation);

    private async Task PostAsync(string text, CancellationToken cancellation)
    {
        if (_lastPost is { } last && interval - time.GetElapsedTime(last) is { Ticks: > 0 } pause)
        {
            await Task.Delay(pause, time, cancellation);
        }

        try
        {
            var body = new Dictionary<string, object> { ["text"] = text, ["unfurl_links"] = false };
            await endpoint.PostJsonAsync(endpoint.Url, body, cancellation);
        }
        finally
        {
            _lastPost = time.GetTimestamp();
        }
    }
}
