using System.Collections.Concurrent;
using System.Threading.Channels;
using Bptf.Ingestor.Pulling.Downloads;
using Bptf.Ingestor.Pulling.Sources;

namespace Bptf.Ingestor.Pulling;

/// <summary>Downloads a few exports at a time, and hands them on in groups as they arrive or fail.</summary>
internal sealed class DownloadQueue : IAsyncDisposable
{
    /// <summary>How many downloads may wait to be read, and how many are read as one group.</summary>
    private const int GroupFiles = 32;

    private readonly Channel<FetchedExport> _fetched = Channel.CreateBounded<FetchedExport>(GroupFiles);
    private readonly Downloader _downloader;
    private readonly int _concurrency;
    private readonly TimeProvider _time;
    private readonly Dictionary<long, Export> _pending;
    private readonly CancellationTokenSource _abandon;
    private readonly Task _running;

    public DownloadQueue(
        Downloader downloader, int concurrency, List<Export> exports, TimeProvider time, CancellationToken cancellation)
    {
        _downloader = downloader;
        _concurrency = concurrency;
        _time = time;
        _pending = exports.ToDictionary(export => export.Number);
        _abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _running = RunAsync(exports, _abandon.Token);
    }

    /// <summary>How many exports have not been handed on yet.</summary>
    public int Pending => _pending.Count;

    /// <summary>The longest that a group had to be waited for.</summary>
    public TimeSpan LongestWait { get; private set; }

    public bool IsPendingAfter(long number) => _pending.Keys.Any(pending => pending > number);

    /// <returns>Whether something arrived in time.</returns>
    public async Task<bool> WaitAsync(TimeSpan patience, CancellationToken cancellation)
    {
        var started = _time.GetTimestamp();
        using var timeout = new CancellationTokenSource(patience, _time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellation);
        try
        {
            await _fetched.Reader.WaitToReadAsync(either.Token);
            NoteWait(started);
            return true;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return false;
        }
    }

    public async Task<List<FetchedExport>> NextGroupAsync(CancellationToken cancellation)
    {
        var started = _time.GetTimestamp();
        await _fetched.Reader.WaitToReadAsync(cancellation);
        NoteWait(started);
        return TakeFetched();
    }

    /// <summary>Ends the downloads under way, and hands them on as failed.</summary>
    public async Task<List<FetchedExport>> GiveUpAsync(string cause)
    {
        await _abandon.CancelAsync();
        await _running;
        var group = TakeFetched();
        group.AddRange(_pending.Values.Select(export => new FetchedExport(export, null, new(Fault.Failing, cause))));
        _pending.Clear();
        return group;
    }

    public async ValueTask DisposeAsync()
    {
        await _abandon.CancelAsync();
        await _running;
        _abandon.Dispose();
    }

    private void NoteWait(long started)
    {
        var wait = _time.GetElapsedTime(started);
        LongestWait = wait > LongestWait ? wait : LongestWait;
    }

    private List<FetchedExport> TakeFetched()
    {
        var group = new List<FetchedExport>();
        while (group.Count < GroupFiles && _fetched.Reader.TryRead(out var fetched))
        {
            group.Add(fetched);
            _pending.Remove(fetched.Export.Number);
        }

        return group;
    }

    private async Task RunAsync(List<Export> exports, CancellationToken cancellation)
    {
        try
        {
            var untried = await FetchAsync(exports, cancellation);
            if (untried is [.., var farthest])
            {
                // The server may fail only for a run of neighbouring files, so it gets one chance from the other end.
                await _downloader.Client.AwaitBreakAsync(cancellation);
                var probe = await FetchAsync([farthest], cancellation);
                var rest = await FetchAsync([.. untried.SkipLast(1).Reverse()], cancellation);
                untried = [.. probe, .. rest];
            }

            foreach (var export in untried)
            {
                var failure = new PublisherException(Fault.Untried, SourcePull.Untried);
                await _fetched.Writer.WriteAsync(new(export, null, failure), cancellation);
            }

            _fetched.Writer.Complete();
        }
        catch (Exception error)
        {
            _fetched.Writer.Complete(error);
        }
    }

    /// <returns>Those that were not tried because the circuit opened, in their order.</returns>
    private async Task<List<Export>> FetchAsync(List<Export> exports, CancellationToken cancellation)
    {
        var untried = new ConcurrentDictionary<long, bool>();
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = _concurrency, CancellationToken = cancellation };
        await Parallel.ForEachAsync(exports, parallel, async (export, token) =>
        {
            var fetched = untried.IsEmpty ? await FetchOneAsync(export, token) : null;
            if (fetched is null || fetched.Failure?.Fault == Fault.Untried)
            {
                untried[export.Number] = true;
                return;
            }

            await _fetched.Writer.WriteAsync(fetched, token);
        });
        return exports.FindAll(export => untried.ContainsKey(export.Number));
    }

    private async Task<FetchedExport> FetchOneAsync(Export export, CancellationToken cancellation)
    {
        try
        {
            return new(export, await _downloader.ExportAsync(export, cancellation), null);
        }
        catch (PublisherException failure)
        {
            return new(export, null, failure);
        }
    }
}
