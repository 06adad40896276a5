using Bptf.Shared.Transport;
using static Bptf.Tests.Support.StoreFilling;

namespace Bptf.Tests.Shared;

public sealed class InProcessTransportTests
{
    [Fact]
    public async Task An_export_is_done_only_once_its_events_are_durable_and_its_notice_follows_them()
    {
        var (transport, sink) = (new InProcessTransport(), new GatedSink());
        using var stopping = new CancellationTokenSource();
        var running = transport.RunAsync(sink, stopping.Token);
        var export = transport.Begin("feed", "export");
        await export.WriteAsync(new[] { Event(1, "2020-01-01", "FRA", "DEU", "04", 5) }, default);
        var done = export.CompleteAsync([], default);

        await sink.Entered.Task;
        Assert.False(done.IsCompleted);
        Assert.Empty(sink.Notices);
        sink.Gate.SetResult();

        Assert.Equal(new(5, 2) { Change = new() { Duplicates = 2 } }, await done);
        Assert.Equal("export", Assert.Single(sink.Notices).Export);
        await stopping.CancelAsync();
        await running;
    }

    [Fact]
    public async Task An_export_whose_events_could_not_be_stored_fails_and_covers_nothing()
    {
        var (transport, sink) = (new InProcessTransport(), new GatedSink());
        sink.Gate.SetException(new IOException("The disk is full."));
        var export = transport.Begin("feed", "export");
        await export.WriteAsync(new[] { Event(1, "2020-01-01", "FRA", "DEU", "04") }, default);
        transport.Flush();
        var done = export.CompleteAsync([], default);

        await transport.RunAsync(sink, new(canceled: true));

        await Assert.ThrowsAsync<IOException>(() => done);
        Assert.Empty(sink.Notices);
    }

    private sealed class GatedSink : IEventSink
    {
        public TaskCompletionSource Entered { get; } = new();

        public TaskCompletionSource Gate { get; } = new();

        public List<ExportNotice> Notices { get; } = [];

        public async Task<long[]> StoreAsync(IReadOnlyList<EventBatch> batches, CancellationToken cancellation)
        {
            if (batches.Count > 0)
            {
                Entered.TrySetResult();
                await Gate.Task;
            }

            return [.. batches.Select(_ => 2L)];
        }

        public Task RecordAsync(IReadOnlyList<ExportNotice> notices, CancellationToken cancellation)
        {
            Notices.AddRange(notices);
            return Task.CompletedTask;
        }
    }
}
