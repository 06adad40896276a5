using Bptf.Shared.Transport;

namespace Bptf.Tests.Live;

/// <summary>Can do as a broker does: call exports durable, and let them reach the store only later.</summary>
internal sealed class HeldEvents(IEventSink store) : IEventSink
{
    private readonly List<EventBatch> _batches = [];
    private readonly List<ExportNotice> _notices = [];

    public bool IsHolding { get; set; }

    public Task<long[]> StoreAsync(IReadOnlyList<EventBatch> batches, CancellationToken cancellation)
    {
        if (!IsHolding)
        {
            return store.StoreAsync(batches, cancellation);
        }

        _batches.AddRange(batches.Select(batch => batch with { Events = batch.Events.ToArray() }));
        return Task.FromResult(new long[batches.Count]);
    }

    public Task RecordAsync(IReadOnlyList<ExportNotice> notices, CancellationToken cancellation)
    {
        if (!IsHolding)
        {
            return store.RecordAsync(notices, cancellation);
        }

        _notices.AddRange(notices);
        return Task.CompletedTask;
    }

    /// <summary>Lets all events through, and all but some of the notices that make them count.</summary>
    public async Task ReleaseAsync(int exceptNotices)
    {
        await store.StoreAsync(_batches, default);
        _batches.Clear();
        await store.RecordAsync([.. _notices.SkipLast(exceptNotices)], default);
        _notices.RemoveRange(0, _notices.Count - exceptNotices);
    }
}
