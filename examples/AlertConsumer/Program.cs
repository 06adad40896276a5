// Prints each transition on the alerts topic once. Usage: AlertConsumer [BROKERS] [TOPIC]
using System.Text.Json;
using Confluent.Kafka;

using var consumer = new ConsumerBuilder<string, string>(new ConsumerConfig
{
    BootstrapServers = args.ElementAtOrDefault(0) ?? "localhost:9092",
    GroupId = "bptf-example",
    AutoOffsetReset = AutoOffsetReset.Earliest,
    EnableAutoOffsetStore = false,
}).Build();
consumer.Subscribe(args.ElementAtOrDefault(1) ?? "bptf.alerts");

// Delivery is at least once. A real consumer keeps the ids it has seen with its own results.
var seen = new HashSet<string?>();
while (true)
{
    var result = consumer.Consume();
    var message = JsonElement.Parse(result.Message.Value);
    if (seen.Add(message.GetProperty("id").GetString()))
    {
        var alert = message.GetProperty("data");
        Console.WriteLine(
            $"{alert.GetProperty("status")} {alert.GetProperty("severity")}: {alert.GetProperty("title")}");
    }

    consumer.StoreOffset(result);
}
