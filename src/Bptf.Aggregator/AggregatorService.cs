using Bptf.Shared.Transport;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Bptf.Aggregator;

public static class AggregatorRegistration
{
    /// <summary>Adds the Aggregator. It needs a store and an <see cref="IEventConsumer"/>.</summary>
    public static IServiceCollection AddAggregator(this IServiceCollection services) =>
        services.AddSingleton<IEventSink, ShardWriter>().AddHostedService<AggregatorService>();
}

internal sealed class AggregatorService(IEventConsumer consumer, IEventSink sink) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => consumer.RunAsync(sink, stoppingToken);
}
