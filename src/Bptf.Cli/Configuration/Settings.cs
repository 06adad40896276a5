using Bptf.Trainer.Delivery;

namespace Bptf.Cli.Configuration;

/// <summary>The shape of the settings file. Each section belongs to the worker that it steers.</summary>
internal sealed class Settings
{
    /// <summary>The store's folder.</summary>
    public string Data { get; set; } = "bptf-data";

    public Ingestor.Pulling.SourcesOptions Sources { get; } = new();

    // kafka

    /// <summary>By name. Where there are none, each feed has a daily and a weekly one.</summary>
    public Dictionary<string, Trainer.Monitors.MonitorOptions> Monitors { get; } = [];

    public DeliveryOptions Delivery { get; set; } = new();

    public Web.Hosting.WebOptions Web { get; } = new();

    public Hosting.LogOptions Log { get; } = new();
}
