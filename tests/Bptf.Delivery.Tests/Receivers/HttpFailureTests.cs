using System.Net;
using Bptf.Delivery;
using Bptf.Delivery.Receivers;
using Bptf.Shared.Http;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Tests.Delivery;

public sealed class HttpFailureTests : IDisposable
{
    private readonly DeliveryRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("no_service\n", ": no_service")]
    [InlineData("""{"ok":false,"error":{"message":"Unknown channel."}}""", ": Unknown channel")]
    [InlineData("<html>Not found</html>", "")]
    [InlineData("{broken", "")]
    [InlineData("bad\u001B[2J\r\nnews", ": bad\uFFFD[2J news")]
    [InlineData("Cannot POST /services/T0/hushhush1 at chat.invalid", ": Cannot POST … at …")]
    [InlineData("Token hushhush1 or hushhush2 has expired", ": Token … or … has expired")]
    public async Task A_receivers_short_reason_is_shown_without_its_secrets(string body, string shown)
    {
        var receiver = _rig.Add("chat", ReceiverType.Slack);
        receiver.Url = "http://chat.invalid/services/T0/hushhush1";
        receiver.Headers["Authorization"] = "Bearer hushhush2";
        _rig.Answer = _ => new(HttpStatusCode.NotFound) { Content = new StringContent(body) };
        _rig.Fire("a");

        Assert.Equal($"It answered 404{shown}.", Assert.Single(await _rig.DeliverAsync()).Error);
    }

    [Fact]
    public async Task A_receiver_that_is_gone_is_asked_once_and_its_messages_wait_for_a_new_address()
    {
        _rig.Add("ops");
        _rig.Answer = _ => new(HttpStatusCode.Gone) { Content = new StringContent("channel_is_archived") };
        _rig.Fire("a");
        using var service =
            new AlertDelivery(_rig.Store, _rig.Options, _rig.Time, NullLoggerFactory.Instance, handler: _rig);

        await service.DeliverPendingAsync(default);
        _rig.Time.Advance(TimeSpan.FromDays(2));
        _rig.Fire("b");
        var report = Assert.Single(await service.DeliverPendingAsync(default));

        Assert.Single(_rig.Attempts);
        Assert.Equal(2, report.Pending);
        Assert.Contains("410: channel_is_archived. It is gone", report.Error);
        _rig.Answer = _ => new(HttpStatusCode.OK);
        await _rig.DeliverAsync();
        Assert.Equal(["a.fired", "b.fired"], _rig.IdsAt("ops"));
    }

    [Theory]
    [InlineData("https://chat.invalid/hook", "It could not be reached through the proxy http://proxy.invalid:3128.")]
    [InlineData("http://localhost/hook", "It could not be reached.")]
    public async Task An_error_names_the_proxy_where_there_is_one(string url, string expected)
    {
        _rig.Answer = _ => throw new HttpRequestException(HttpRequestError.ConnectionError);
        using var http = HttpClients.Create(_rig);
        var proxy = new Proxy(new WebProxy("http://user:hush@proxy.invalid:3128"));
        var attempts = new MessageRetries(_rig.Options, _rig.Time);
        var endpoint = new HttpEndpoint(http, proxy, new ReceiverOptions { Url = url }, attempts, _rig.Time);

        var error = await Assert.ThrowsAsync<DeliveryException>(() => endpoint.PostJsonAsync(endpoint.Url, 1, default));

        Assert.Equal(expected, error.Message);
    }
}
