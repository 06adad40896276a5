using Bptf.Aggregator;
using Bptf.Cli.Hosting;
using Bptf.Delivery;
using Bptf.Ingestor.Pulling;
using Bptf.Kafka;
using Bptf.Shared;
using Bptf.Trainer.Monitors;
using Bptf.Web.Hosting;

namespace Bptf.Cli.Configuration;

/// <summary>The shape of the settings file. Each section belongs to the worker that it steers.</summary>
internal sealed class Settings : IValidatedOptions
{
    /// <summary>The store's folder.</summary>
    public string Data { get; set; } = "bptf-data";

    public SourcesOptions Sources { get; } = new();

    public KafkaOptions Kafka { get; } = new();

    public EventOptions Events { get; } = new();

    /// <summary>By name. Where there are none, each feed has a daily and a weekly one.</summary>
    public Dictionary<string, MonitorOptions> Monitors { get; } = [];

    public DeliveryOptions Delivery { get; } = new();

    public WebOptions Web { get; } = new();

    public LogOptions Log { get; } = new();

    public IEnumerable<(string Key, string Problem)> Problems() => Monitors.Keys
        .Where(name => !NameRule.IsValid(name)).Select(
            name => ($"monitors:{name}", $"cannot name a monitor: {NameRule.Rule}"))
        .Concat(string.IsNullOrWhiteSpace(Data) ? [("data", "must name a folder")] : []);
}
