using System.CommandLine;
using Bptf.Cli.Configuration;
using Bptf.Cli.Output;
using Bptf.Kafka;
using Bptf.Storage;
using Microsoft.Extensions.Logging;

namespace Bptf.Cli.Commands;

/// <summary>One run of a command: its arguments, its settings and its store.</summary>
internal sealed class Invocation(ParseResult parsed, CancellationToken cancellation) : IDisposable
{
    public CancellationToken Cancellation => cancellation;

    public bool Json => parsed.GetValue(Flags.Json);

    public Settings Settings => field ??= SettingsLoader.Load(parsed);

    public bool HasSettingsFile => SettingsLoader.FileOf(parsed) is not null;

    /// <summary>Shows the workers' warnings on standard error, as plain sentences.</summary>
    public ILoggerFactory Logs { get; } = new TerminalLogs();

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public Store OpenStore() => Store.Open(Settings.Data);

    public Store OpenOrCreateStore() => Store.OpenOrCreate(Settings.Data);

    /// <summary>Null where the settings name no brokers.</summary>
    public KafkaConnection? ConnectToKafka() => Settings.Kafka.IsOn ? new(Settings.Kafka, Logs) : null;

    public void Dispose() => Logs.Dispose();
}
