using System.Diagnostics;
using Bptf.Aggregator;
using Bptf.Ingestor.Synthetic;
using Bptf.Kafka;
using Bptf.Kafka.Messages;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Tests.Kafka;
using Bptf.Tests.Support;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Benchmarks;

/// <summary>
/// Events through Kafka into shards, against a producer and consumer with the same settings that only pass the same
/// messages on. Both first take some days untimed, which joins their groups and warms their code.
/// </summary>
internal static class KafkaThroughput
{
    private const int Rounds = 5;
    private const int WarmUpDays = 10;
    private const int Days = 110;

    public static async Task RunAsync()
    {
        var world = new SyntheticWorld(Generated.LastDay, Days, eventsPerDay: 32_000, actors: 200);
        CameoEvent[][] days =
            [.. Enumerable.Range(0, Days).Select(day => Generated.Events(world, world.FirstDay.AddDays(day)))];
        var events = days[WarmUpDays..].Sum(day => day.Length);
        var ratios = new List<double>();
        var processorRatios = new List<double>();
        for (var round = 0; round < Rounds; round++)
        {
            var bare = await OnNewTopicsAsync(kafka => BareAsync(kafka, days));
            var ours = await OnNewTopicsAsync(kafka => ThroughShardsAsync(kafka, days));
            ratios.Add(bare.Seconds / ours.Seconds);
            processorRatios.Add(bare.ProcessorSeconds / ours.ProcessorSeconds);
            Console.WriteLine(
                $"{events:N0} events: {events / ours.Seconds:N0} a second into shards, {events / bare.Seconds:N0} " +
                $"bare. Ratio {ratios[^1]:F2}. Processor time an event: {1e6 * ours.ProcessorSeconds / events:F2} " +
                $"and {1e6 * bare.ProcessorSeconds / events:F2} µs");
        }

        Console.WriteLine(
            $"Median ratio {ratios.Order().ElementAt(Rounds / 2):F2}, " +
            $"and {processorRatios.Order().ElementAt(Rounds / 2):F2} by processor time");
    }

    private static async Task<Cost> OnNewTopicsAsync(Func<KafkaConnection, Task<Cost>> measure)
    {
        var given = Environment.GetEnvironmentVariable("KAFKA_TEST_BROKERS");
        using var mock = given is null ? new MockCluster() : null;
        var name = $"bptf-bench-{Guid.NewGuid():N}";
        var options = new KafkaOptions
        {
            Brokers = given ?? mock!.Address,
            Group = name,
            EventsTopic = name,
            ExportsTopic = name + ".exports",
        };
        mock?.CreateTopic(options.EventsTopic, options.Partitions);
        mock?.CreateTopic(options.ExportsTopic, 1);
        using var kafka = new KafkaConnection(options, NullLoggerFactory.Instance);
        await kafka.Topics.RequireAsync(options.EventsTopic, default);
        return await measure(kafka);
    }

    private static async Task<Cost> BareAsync(KafkaConnection kafka, CameoEvent[][] days)
    {
        var messages = Array.ConvertAll(days, day =>
        {
            using var writer = new EventWriter(Feeds.Synthetic, Guid.NewGuid().ToString("N")[..16]);
            return day.Select((one, sequence) => writer.Encode(one, sequence)).ToArray();
        });
        var topic = kafka.Options.EventsTopic;
        using var consumer = new ConsumerBuilder<Ignore, byte[]>(kafka.Clients.ConsumerSettings()).Build();
        consumer.Subscribe(topic);

        return await TimeAsync(async range =>
        {
            var expected = messages[range].Sum(day => day.Length);
            var consuming = Task.Factory.StartNew(
                () => Enumerable.Range(0, expected).Sum(
                    _ => (long)consumer.Consume(TimeSpan.FromMinutes(1)).Message.Value.Length),
                TaskCreationOptions.LongRunning);
            foreach (var batch in messages[range].SelectMany(day => day.Chunk(1024)))
            {
                await kafka.EnqueueAsync(topic, batch.Length, i => new() { Value = batch[i] }, default);
            }

            await consuming;
        });
    }

    private static async Task<Cost> ThroughShardsAsync(KafkaConnection kafka, CameoEvent[][] days)
    {
        using var folder = new TempFolder();
        using var stopping = new CancellationTokenSource();
        var store = Store.OpenOrCreate(folder.Path);
        var publisher = new KafkaPublisher(kafka, TimeProvider.System);
        var consuming = new KafkaConsumer(kafka, store, TimeProvider.System, NullLogger<KafkaConsumer>.Instance)
            .RunAsync(new ShardWriter(store), stopping.Token);

        var cost = await TimeAsync(async range =>
        {
            var receipts = new List<Task>();
            foreach (var day in days[range])
            {
                var export = publisher.Begin(Feeds.Synthetic, day[0].Date.Iso());
                await export.WriteAsync(day, default);
                receipts.Add(export.CompleteAsync([Period.OfDays(day[0].Date, day[0].Date)], default));
            }

            await Task.WhenAll(receipts);
            using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
            while (store.Coverage.Read(Feeds.Synthetic).Days.Count < range.End.GetOffset(days.Length))
            {
                await Task.Delay(20, patience.Token);
            }
        });
        await stopping.CancelAsync();
        await consuming;
        return cost;
    }

    private static async Task<Cost> TimeAsync(Func<Range, Task> passDays)
    {
        await passDays(..WarmUpDays);
        var processorTime = Environment.CpuUsage.TotalTime;
        var watch = Stopwatch.StartNew();
        await passDays(WarmUpDays..);
        return new(watch.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - processorTime).TotalSeconds);
    }

    private sealed record Cost(double Seconds, double ProcessorSeconds);
}
