using Bptf.Shared.Transport;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Bptf.Aggregator;

public static class AggregatorRegistration
{
    /// <summary>Adds the Aggregator. It needs a store, a clock and an <see cref="IEventConsumer"/>.</summary>
    public static IServiceCollection AddAggregator(this IServiceCollection services, EventOptions options) => services
        .AddSingleton(options)
        .AddSingleton<IEventSink, ShardWriter>()
        .AddHostedService<AggregatorService>()
        .AddHostedService<Retention>();
}

internal sealed class AggregatorService(IEventConsumer consumer, IEventSink sink) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => consumer.RunAsync(sink, stoppingToken);
}
