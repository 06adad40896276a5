using System.Collections.Concurrent;
using System.Threading.Channels;
using Bptf.Ingestor.Pulling.Downloads;
using Bptf.Ingestor.Pulling.Sources;

namespace Bptf.Ingestor.Pulling;

/// <summary>An export and its file, or else why there is none.</summary>
internal sealed record Arrival(Export Export, Download? Download, PublisherException? Failure);

/// <summary>Downloads a few exports at a time, and hands each on as it arrives or fails.</summary>
internal sealed class Fetching(Downloader downloader, int concurrency, ChannelWriter<Arrival> arrivals)
{
    public async Task RunAsync(IReadOnlyList<Export> exports, CancellationToken cancellation)
    {
        try
        {
            var untried = await FetchAsync(exports, cancellation);
            if (untried is [.., var farthest])
            {
                // The server may fail only for a run of neighbouring files, so it gets one chance from the other end.
                await downloader.Client.AwaitBreakAsync(cancellation);
                untried = [.. await FetchAsync([farthest], cancellation), .. await FetchAsync(
                    [.. untried.SkipLast(1).Reverse()], cancellation)];
            }

            foreach (var export in untried)
            {
                await arrivals.WriteAsync(new(export, null, new(Fault.Untried, SourcePull.Untried)), cancellation);
            }

            arrivals.Complete();
        }
        catch (Exception error)
        {
            arrivals.Complete(error);
        }
    }

    /// <returns>Those that were not tried because the circuit opened, in their order.</returns>
    private async Task<List<Export>> FetchAsync(IReadOnlyList<Export> exports, CancellationToken cancellation)
    {
        var untried = new ConcurrentDictionary<long, bool>();
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = concurrency, CancellationToken = cancellation };
        await Parallel.ForEachAsync(exports, parallel, async (export, token) =>
        {
            if (!untried.IsEmpty
                || await ArriveAsync(export, token) is not { Failure: null or { Fault: not Fault.Untried } } arrival)
            {
                untried[export.Number] = true;
                return;
            }

            await arrivals.WriteAsync(arrival, token);
        });
        return [.. exports.Where(export => untried.ContainsKey(export.Number))];
    }

    private async Task<Arrival> ArriveAsync(Export export, CancellationToken cancellation)
    {
        try
        {
            return new(export, await downloader.ExportAsync(export, cancellation), null);
        }
        catch (PublisherException failure)
        {
            return new(export, null, failure);
        }
    }
}
