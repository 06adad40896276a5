namespace Bptf.Model.Kernel;

/// <summary>
/// Runs the numbered parts of one job on the caller's thread and the thread pool, again and again. Unlike
/// <see cref="Parallel"/> it allocates nothing per run. On a busy machine the caller simply does more of the parts.
/// </summary>
internal sealed class ParallelLoop(int parts, int threads, Action<int> body) : IThreadPoolWorkItem
{
    private readonly object _gate = new();
    private int _unclaimed;
    private int _unfinished;

    public void Run()
    {
        _unfinished = parts;
        Volatile.Write(ref _unclaimed, parts);
        for (var worker = 1; worker < Math.Min(parts, threads); worker++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        Execute();

        // The parts are small, so the others end sooner than a sleeping thread would wake.
        for (var spins = 0; spins < 2000 && Volatile.Read(ref _unfinished) > 0; spins++)
        {
            Thread.SpinWait(4);
        }

        lock (_gate)
        {
            while (Volatile.Read(ref _unfinished) > 0)
            {
                Monitor.Wait(_gate);
            }
        }
    }

    public void Execute()
    {
        while (Interlocked.Decrement(ref _unclaimed) is >= 0 and var part)
        {
            body(part);
            if (Interlocked.Decrement(ref _unfinished) == 0)
            {
                lock (_gate)
                {
                    Monitor.Pulse(_gate);
                }
            }
        }
    }
}
