using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using Bptf.Shared;
using Bptf.Shared.Http;

namespace Bptf.Delivery.Receivers;

/// <summary>Posts to one receiver, with a timeout and retries. Its errors name neither its URL nor a header.</summary>
internal sealed class HttpEndpoint(
    HttpClient http, Proxy? proxy, ReceiverOptions receiver, MessageRetries attempts, TimeProvider time)
{
    public Uri Url { get; } = new(receiver.Url!);

    /// <summary>Words on the proxy for an error, since it may be what failed, or nothing where there is none.</summary>
    private string Via => proxy?.NameFor(Url) is { } name ? $" through the proxy {name}" : "";

    public Task PostJsonAsync(Uri url, object body, CancellationToken cancellation) =>
        PostAsync(url, JsonSerializer.SerializeToUtf8Bytes(body, Json.Options), "application/json", null, cancellation);

    /// <param name="sign">Adds headers to each attempt.</param>
    public Task PostAsync(
        Uri url, byte[] body, string contentType, Action<HttpRequestHeaders>? sign, CancellationToken cancellation)
    {
        return attempts.RunAsync(PostOnceAsync, Via, cancellation);

        async Task PostOnceAsync(CancellationToken attempt)
        {
            using var request = CreateRequest(url, body, contentType);
            sign?.Invoke(request.Headers);
            using var response = await SendAsync(request, attempt);
            if (!response.IsSuccessStatusCode)
            {
                throw FailureOf(response, await ShortReason.ReadAsync(response, time, attempt));
            }
        }
    }

    private HttpRequestMessage CreateRequest(Uri url, byte[] body, string contentType)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = new ByteArrayContent(body) };
        request.Content.Headers.ContentType = MediaTypeHeaderValue.Parse(contentType);
        foreach (var (name, value) in receiver.Headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        if (url.UserInfo.Length > 0)
        {
            var credentials = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(url.UserInfo));
            request.Headers.Authorization = new("Basic", Convert.ToBase64String(credentials));
        }

        return request;
    }

    private async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        try
        {
            return await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            var failure = error as HttpRequestException;
            var cause = failure?.HttpRequestError switch
            {
                HttpRequestError.NameResolutionError when Via == "" => "Its host name is not known",
                HttpRequestError.SecureConnectionError => "No TLS connection to it could be made",
                HttpRequestError.ProxyTunnelError => $"Status {(int?)failure.StatusCode} refused the way to it",
                HttpRequestError.NameResolutionError or HttpRequestError.ConnectionError => "It could not be reached",
                _ => "The connection to it broke",
            };
            throw new DeliveryException($"{cause}{Via}.");
        }
    }

    private DeliveryException FailureOf(HttpResponseMessage response, string? reason)
    {
        var status = (int)response.StatusCode;
        var answer = $"It answered {status}{Via}";
        var withReason = $"{answer}{ShortReason.Clause(reason, receiver)}.";
        return status switch
        {
            >= 300 and < 400 => new($"{answer}, a redirect: set its url to the final address.", FailureKind.Lasting),
            400 or 409 or 413 or 422 => new(withReason, FailureKind.Refused),
            410 => new(
                $"{withReason} It is gone for good, and is not asked again until bptf next starts. " +
                "Change its url or remove it. Its messages wait.",
                FailureKind.Gone),

            // Other answers, such as 401 and 404, are about the receiver, and would be the same for any message.
            _ => new(withReason) { RetryAfter = RetryAfter(response) },
        };
    }

    private TimeSpan? RetryAfter(HttpResponseMessage response)
    {
        var header = response.Headers.RetryAfter;
        var wait = header?.Delta ?? header?.Date - time.GetUtcNow();
        return wait > TimeSpan.Zero ? wait : null;
    }
}
