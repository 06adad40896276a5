using System.Net;
using Bptf.Delivery;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Tests.Delivery;

/// <summary>Messages that a receiver has yet to take.</summary>
public sealed class BacklogTests : IDisposable
{
    private readonly DeliveryRig _rig = new();

    private long? Pending => _rig.Store.ReadReports<DeliveryReport>().SingleOrDefault()?.Pending;

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(TransitionKind.Resolved, Severity.Warning, "a.resolved")]
    [InlineData(TransitionKind.Escalated, Severity.Critical, "a.escalated")]
    public async Task A_refused_message_never_follows_a_later_one_of_its_alert(
        TransitionKind later, Severity severity, string heard)
    {
        _rig.Add("hook");
        _rig.Answer = _ => new(HttpStatusCode.BadRequest);
        _rig.Fire("a");
        await _rig.DeliverAsync();
        _rig.Answer = posted => new(posted.Id == "a.fired" ? HttpStatusCode.BadRequest : HttpStatusCode.OK);
        _rig.Commit(later, DeliveryRig.Surge("a", severity));
        await _rig.DeliverAsync();

        _rig.Answer = _ => new(HttpStatusCode.OK);
        await _rig.DeliverAsync();

        Assert.Equal([heard], _rig.IdsAt("hook"));
        Assert.Equal(0, Pending);
    }

    [Fact]
    public async Task What_waits_shows_while_a_receiver_hangs_and_while_it_is_left_alone()
    {
        var receiver = new HangingReceiver();
        _rig.Fire("a");
        using var delivery =
            new AlertDelivery(_rig.Store, _rig.Options, _rig.Time, NullLoggerFactory.Instance, [receiver]);
        using var stopping = new CancellationTokenSource();
        var running = delivery.RunAsync(stopping.Token);

        await Wait.UntilAsync(() => Pending == 1);
        receiver.Answer.SetException(new DeliveryException("Away.") { RetryAfter = TimeSpan.FromHours(1) });
        await Wait.UntilAsync(() => _rig.Store.ReadReports<DeliveryReport>() is [{ Error: not null }]);
        _rig.Fire("b");
        await Wait.UntilAsync(() =>
        {
            _rig.Time.Advance(TimeSpan.FromSeconds(2));
            return Pending == 2;
        });

        Assert.Equal(1, receiver.Attempts);
        await stopping.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
    }

    private sealed class HangingReceiver : IAlertReceiver
    {
        public TaskCompletionSource Answer { get; } = new();

        public int Attempts { get; private set; }

        public string Name => "away";

        public Task SendAsync(AlertTransition transition, Uri? page, CancellationToken cancellation)
        {
            Attempts++;
            return Answer.Task;
        }
    }
}
