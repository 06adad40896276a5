using Bptf.Delivery.Sending;

namespace Bptf.Delivery;

/// <summary>A receiver that, beside the transitions, keeps a copy of how the monitors stand.</summary>
internal interface IStateMirror : IAlertReceiver
{
    /// <summary>What it has to do without, as sentences. None of it holds up the transitions.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>Says that another process may have delivered since the last round.</summary>
    void BeginRound();

    /// <summary>Brings the copy in line with the store. All transitions of the snapshot have been sent.</summary>
    Task MirrorAsync(StoreSnapshot snapshot, PageLinks links, CancellationToken cancellation);
}
