using System.Diagnostics;

namespace Bptf.Model.Kernel;

/// <summary>
/// Runs the numbered parts of one job after another, on the caller's thread and the thread pool. Unlike
/// <see cref="Parallel"/> it allocates nothing per run. On a busy machine the caller simply does more of the parts.
/// </summary>
internal sealed class ParallelLoop(int threads) : IThreadPoolWorkItem
{
    /// <summary>
    /// A thread that sleeps can take milliseconds to wake, which is much of a run. So it first waits awake for this
    /// long, which covers what the caller does between two runs.
    /// </summary>
    private static readonly TimeSpan StayAwake = TimeSpan.FromMilliseconds(5);

    private readonly object _gate = new();
    private Action<int>? _body;
    private int _parts;
    private int _unclaimed;
    private int _unfinished;
    private int _workers;

    /// <summary>Parts start in the order of their numbers. With the largest first, the threads end together.</summary>
    public void Run(int parts, Action<int> body)
    {
        _body = body;
        _parts = parts;
        _unfinished = parts;
        Volatile.Write(ref _unclaimed, parts);
        while (Volatile.Read(ref _workers) < Math.Min(parts, threads) - 1)
        {
            Interlocked.Increment(ref _workers);
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        RunParts();
        WaitAwake(static loop => Volatile.Read(ref loop._unfinished) == 0);
        lock (_gate)
        {
            while (Volatile.Read(ref _unfinished) > 0)
            {
                Monitor.Wait(_gate);
            }
        }
    }

    void IThreadPoolWorkItem.Execute()
    {
        do
        {
            RunParts();
        }
        while (WaitAwake(static loop => Volatile.Read(ref loop._unclaimed) > 0));

        Interlocked.Decrement(ref _workers);
    }

    private void RunParts()
    {
        while (Interlocked.Decrement(ref _unclaimed) is >= 0 and var left)
        {
            _body!(_parts - 1 - left);
            if (Interlocked.Decrement(ref _unfinished) == 0)
            {
                lock (_gate)
                {
                    Monitor.Pulse(_gate);
                }
            }
        }
    }

    /// <summary>Waits a little for a condition, and gives way to any other thread that wants the core.</summary>
    private bool WaitAwake(Func<ParallelLoop, bool> condition)
    {
        var start = Stopwatch.GetTimestamp();
        while (!condition(this))
        {
            if (Stopwatch.GetElapsedTime(start) > StayAwake)
            {
                return false;
            }

            Thread.Yield();
        }

        return true;
    }
}
