using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Sending;

/// <summary>What a worker remembers from one round to the next. Losing it costs only some repeated work.</summary>
internal sealed class ReceiverProgress
{
    private readonly Dictionary<string, (long Sequence, DateTimeOffset? Refit)> _caughtUp = [];

    public DateTimeOffset? LastDelivery { get; set; }

    public DateTimeOffset LastRefresh { get; set; }

    public DateTimeOffset LastOfferOfRefused { get; set; }

    /// <summary>Whether a receiver that keeps a copy of the monitors' states has seen their last change.</summary>
    public bool IsMirrored { get; set; }

    /// <summary>What ended the last round early, or null.</summary>
    public Exception? Failure { get; set; }

    public bool IsGone => Failure is DeliveryException { Kind: FailureKind.Gone };

    /// <summary>Whether a monitor changed since it was last caught up. If not, its journal is not read.</summary>
    public bool MayHaveNews(MonitorState state) => _caughtUp.GetValueOrDefault(state.Monitor.Name) != StampOf(state);

    public void MarkCaughtUp(MonitorState state) => _caughtUp[state.Monitor.Name] = StampOf(state);

    private static (long, DateTimeOffset?) StampOf(MonitorState state) => (state.Sequence, state.LastRefit?.Time);
}
