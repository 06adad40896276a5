using Bptf.Shared.Transport;
using Bptf.Storage;

namespace Bptf.Aggregator;

/// <summary>Stores what some work publishes, with no broker between them.</summary>
public static class LocalPublishing
{
    public static async Task<T> InProcessAsync<T>(Store store, Func<IEventPublisher, Task<T>> work)
    {
        var transport = new InProcessTransport();
        using var stopping = new CancellationTokenSource();
        var aggregating = transport.RunAsync(new ShardWriter(store), stopping.Token);
        try
        {
            return await work(transport);
        }
        finally
        {
            await stopping.CancelAsync();
            await aggregating;
        }
    }

    public static async Task<(T Result, IReadOnlyList<ReplacedDays>? Replaced)> ReplaceAsync<T>(
        Store store, Func<IEventPublisher, Task<T>> work, Func<T, bool> isWhole, CancellationToken cancellation)
    {
        using var replacement = new Replacement(store);
        var result = await InProcessAsync(replacement.Scratch, work);
        return (result, isWhole(result) ? await replacement.ApplyAsync(cancellation) : null);
    }
}
