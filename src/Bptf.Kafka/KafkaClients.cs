using System.Text.RegularExpressions;
using Bptf.Shared.Errors;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;

namespace Bptf.Kafka;

/// <summary>Builds clients from the settings, and passes on what they say without its secrets.</summary>
internal sealed partial class KafkaClients(KafkaOptions options, ILogger log)
{
    /// <summary>A client reports a dead broker many times a second.</summary>
    private const long QuietMilliseconds = 30_000;

    /// <summary>How soon new partitions and leaders are noticed. The client's own default is five minutes.</summary>
    private const int MetadataMilliseconds = 10_000;

    /// <summary>How long a dead Aggregator's partitions go unread. The client's own default is 45 seconds.</summary>
    private const int SessionMilliseconds = 10_000;

    /// <summary>The brokers' default under the newer group protocol, in which they decide.</summary>
    private const int BrokersSessionMilliseconds = 45_000;

    private const int HeartbeatMilliseconds = 1000;

    private long _quietUntil;
    private Error? _lastFatalError;

    /// <summary>The last thing that went wrong with a connection, which says more than a timeout does.</summary>
    public string? LastProblem { get; private set; }

    /// <summary>Whether a broker has ever answered, which shows that the security settings are right.</summary>
    public bool HasReachedBroker { get; set; }

    /// <summary>
    /// Why no broker answers. One that expects TLS or a login hangs up on plain text, which the client reports with no
    /// cause at all.
    /// </summary>
    public string? ConnectionProblem =>
        !HasReachedBroker
        && LastProblem?.Contains("Disconnected", StringComparison.Ordinal) != false
        && options.SecurityHint is { } hint
            ? $"the connection was closed or got no answer. {hint}"
            : LastProblem;

    /// <summary>How long the group waits for a member that has died.</summary>
    public TimeSpan Session =>
        TimeSpan.FromMilliseconds(ConsumerSettings().SessionTimeoutMs ?? BrokersSessionMilliseconds);

    /// <summary>The client's calls block, which would starve the thread pool.</summary>
    public static Task<T> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static Task OnOwnThread(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public IProducer<byte[]?, byte[]?> Producer(Action onFatalError) => Build(() =>
        new ProducerBuilder<byte[]?, byte[]?>(ProducerSettings())
            .SetLogHandler((_, message) => Log(message))
            .SetErrorHandler((_, error) =>
            {
                Warn(error);
                if (error.IsFatal)
                {
                    _lastFatalError = error;
                    onFatalError();
                }
            })
            .Build());

    public IConsumer<TKey, TValue> Consumer<TKey, TValue>(ConsumerBuilder<TKey, TValue> builder) => Build(() => builder
        .SetLogHandler((_, message) => Log(message))
        .SetErrorHandler((_, error) => Warn(error))
        .Build());

    /// <summary>
    /// Leaves the group, which has the others take over at once, and ends the client. A client may wait for a dead
    /// broker without end, so that happens on a thread which is abandoned after the timeout.
    /// </summary>
    public void Close<TKey, TValue>(IConsumer<TKey, TValue> consumer)
    {
        var closing = new Thread(() =>
        {
            try
            {
                consumer.Close();
            }
            catch (KafkaException error)
            {
                Warn(error.Error);
            }

            consumer.Dispose();
        });
        closing.IsBackground = true;
        closing.Start();
        closing.Join(options.Timeout);
    }

    public ProducerConfig ProducerSettings() => WithUserSettings(new ProducerConfig
    {
        Acks = Acks.All,
        EnableIdempotence = true,
        CompressionType = CompressionType.Zstd,
        CompressionLevel = 1,
        LingerMs = 25,
        BatchSize = 512 << 10,
        QueueBufferingMaxKbytes = 32 << 10,
        MessageTimeoutMs = 120_000,
        DeliveryReportFields = "none",
    });

    public ConsumerConfig ConsumerSettings()
    {
        var settings = WithUserSettings(new ConsumerConfig
        {
            GroupId = options.Group,
            EnableAutoCommit = false,
            EnableAutoOffsetStore = false,
            AutoOffsetReset = AutoOffsetReset.Earliest,
            QueuedMaxMessagesKbytes = 32 << 10,
            FetchQueueBackoffMs = 10,
            FetchWaitMaxMs = 100,
            ConsumeResultFields = "topic,timestamp",
        });

        // Under the newer group protocol the brokers decide these two, and the client refuses to be given them.
        var brokersDecide = "consumer".Equals(settings.Get("group.protocol"), StringComparison.OrdinalIgnoreCase);
        if (!brokersDecide && settings.HeartbeatIntervalMs is null)
        {
            settings.HeartbeatIntervalMs = HeartbeatMilliseconds;
            settings.SessionTimeoutMs ??= SessionMilliseconds;
        }

        return settings;
    }

    public void Warn(Error error)
    {
        // That all brokers are down adds nothing to each broker's own reason, and a fatal error causes no timeout.
        if (error.Code != ErrorCode.Local_AllBrokersDown && !error.IsFatal)
        {
            LastProblem = Redact(error.Reason);
        }

        if (Environment.TickCount64 >= _quietUntil)
        {
            _quietUntil = Environment.TickCount64 + QuietMilliseconds;
            LogProblem(options.Brokers, Explain(error));
        }
    }

    /// <summary>An error's cause, where the error itself is only a consequence, and what would mend it.</summary>
    public string Explain(Error error)
    {
        var followsFatalError =
            error.Code is ErrorCode.Local_PurgeQueue or ErrorCode.Local_PurgeInflight or ErrorCode.Local_Fatal;
        var cause = followsFatalError ? _lastFatalError ?? error : error;
        var detail = cause.Code switch
        {
            ErrorCode.Local_MsgTimedOut or ErrorCode.Local_TimedOut => LastProblem,
            ErrorCode.Local_AllBrokersDown => ConnectionProblem?.TrimEnd('.'),
            ErrorCode.TopicAuthorizationFailed => "this user needs Write on a topic to send to it, and Read to read it",
            ErrorCode.GroupAuthorizationFailed => $"this user needs Read on the group {options.Group}",
            ErrorCode.ClusterAuthorizationFailed => "before Kafka 2.8, a user needs IdempotentWrite on the cluster",
            _ => null,
        };
        var reason = Redact(cause.Reason).TrimEnd('.');
        return detail is null ? reason : $"{reason} ({detail})";
    }

    public string Explain(Exception error) => error is KafkaException kafka ? Explain(kafka.Error) : error.Message;

    public string Redact(string text)
    {
        foreach (var (key, value) in options.ClientSettings)
        {
            if (!string.IsNullOrEmpty(value) && SecretKey().IsMatch(key))
            {
                text = text.Replace(value, "…", StringComparison.Ordinal);
            }
        }

        return text;
    }

    [GeneratedRegex(@"password|passphrase|secret|token|jaas|\.pem$|oauthbearer\.config")]
    private static partial Regex SecretKey();

    private T WithUserSettings<T>(T config)
        where T : ClientConfig
    {
        config.BootstrapServers = options.Brokers;
        config.ClientId = "bptf";
        config.TopicMetadataRefreshIntervalMs = MetadataMilliseconds;
        foreach (var (key, value) in options.ClientSettings)
        {
            config.Set(key, value ?? "");
        }

        return config;
    }

    private T Build<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or FormatException)
        {
            // Only the build of librdkafka for systems with libsasl2.so.3 has Kerberos.
            var reason = error.Message.Contains("SASL mechanism GSSAPI", StringComparison.OrdinalIgnoreCase)
                ? "GSSAPI (Kerberos), which is the default sasl.mechanism, cannot be loaded on this system. " +
                    $"Set sasl.mechanism to {KafkaOptions.WorkingMechanisms}."
                : Redact(error.Message);
            throw new UsageException($"The settings in kafka.client cannot be used: {reason}");
        }
    }

    // What matters also comes as an error. The rest includes a note on each setting that is for the other kind of
    // client.
    private void Log(LogMessage message)
    {
        if (log.IsEnabled(LogLevel.Debug))
        {
            var text = Redact(message.Message);
            LogClient(message.Facility, text);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Kafka at {Brokers} has a problem, and is tried again: {Reason}")]
    private partial void LogProblem(string? brokers, string reason);

    [LoggerMessage(LogLevel.Debug, "librdkafka {Facility}: {Text}")]
    private partial void LogClient(string facility, string text);
}
