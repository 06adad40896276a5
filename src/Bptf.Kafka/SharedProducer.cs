using Bptf.Shared.Errors;
using Confluent.Kafka;

namespace Bptf.Kafka;

/// <summary>A process's one producer, and the admin client that shares its connections.</summary>
internal sealed class SharedProducer : IDisposable
{
    /// <summary>Another thread may still hold a producer that has just been replaced.</summary>
    private const long RetiredMilliseconds = 60_000;

    private readonly KafkaClients _clients;
    private readonly KafkaOptions _options;
    private readonly Lock _lock = new();
    private readonly Queue<(Handles Handles, long Since)> _retired = [];
    private volatile Handles _handles;
    private int _requestsUnderWay;
    private bool _isDisposed;

    /// <exception cref="UsageException">librdkafka refuses a setting.</exception>
    public SharedProducer(KafkaClients clients, KafkaOptions options)
    {
        _clients = clients;
        _options = options;
        _handles = new(clients);
    }

    /// <summary>After a fatal error an idempotent producer sends nothing more, so a new one takes its place.</summary>
    public IProducer<byte[]?, byte[]?> Current => (_handles.HasFailed ? Replace() : _handles).Producer;

    /// <exception cref="BptfException">The brokers cannot be reached.</exception>
    public T Ask<T>(Func<IAdminClient, T> question)
    {
        try
        {
            var answer = Request(admin => Task.FromResult(question(admin)));
            _clients.HasReachedBroker = true;
            return answer;
        }
        catch (KafkaException error)
        {
            var reason = _clients.ConnectionProblem ?? _clients.Redact(error.Message);
            throw new BptfException($"Kafka at {_options.Brokers} cannot be reached: {reason}");
        }
    }

    /// <summary>
    /// Makes a blocking request, which ends soon after the timeout whatever the client does. A producer that has failed
    /// still serves for this.
    /// </summary>
    public T Request<T>(Func<IAdminClient, Task<T>> request)
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            _requestsUnderWay++;
        }

        try
        {
            return request(_handles.Admin).WaitAsync(2 * _options.Timeout).GetAwaiter().GetResult();
        }
        catch (TimeoutException)
        {
            throw new KafkaException(ErrorCode.Local_TimedOut);
        }
        finally
        {
            lock (_lock)
            {
                _requestsUnderWay--;
            }
        }
    }

    /// <summary>
    /// A request that was given up on may still be inside the client, which is then left to the process's end.
    /// </summary>
    public void Dispose()
    {
        lock (_lock)
        {
            if (!_isDisposed && _requestsUnderWay == 0)
            {
                _handles.Dispose();
                DisposeRetired(before: long.MaxValue);
            }

            _isDisposed = true;
        }
    }

    private Handles Replace()
    {
        lock (_lock)
        {
            if (_handles.HasFailed && !_isDisposed)
            {
                var replacement = new Handles(_clients);
                _retired.Enqueue((_handles, Environment.TickCount64));
                _handles = replacement;
                DisposeRetired(before: Environment.TickCount64 - RetiredMilliseconds);
            }

            return _handles;
        }
    }

    private void DisposeRetired(long before)
    {
        while (_requestsUnderWay == 0 && _retired.Count > 0 && _retired.Peek().Since < before)
        {
            _retired.Dequeue().Handles.Dispose();
        }
    }

    private sealed class Handles : IDisposable
    {
        private volatile bool _hasFailed;

        public Handles(KafkaClients clients)
        {
            Producer = clients.Producer(onFatalError: () => _hasFailed = true);
            Admin = new DependentAdminClientBuilder(Producer.Handle).Build();
        }

        public IProducer<byte[]?, byte[]?> Producer { get; }

        public IAdminClient Admin { get; }

        public bool HasFailed => _hasFailed;

        public void Dispose()
        {
            Admin.Dispose();
            Producer.Dispose();
        }
    }
}
