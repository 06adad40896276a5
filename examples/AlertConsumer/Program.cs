// Keeps a live table of what is firing, and of how far each monitor has examined.
// Usage: AlertConsumer [BROKERS] [FIRING_TOPIC] [HEARTBEATS_TOPIC]
using System.Text.Json;
using Confluent.Kafka;

var firingTopic = args.ElementAtOrDefault(1) ?? "bptf.firing";
var heartbeatsTopic = args.ElementAtOrDefault(2) ?? "bptf.heartbeats";
var tables = new Dictionary<string, SortedDictionary<string, JsonElement>>
{
    [firingTopic] = [],
    [heartbeatsTopic] = [],
};

// The tables are in memory, so each start reads the topics whole: it takes a new group, and commits nothing.
using var consumer = new ConsumerBuilder<string, string?>(new ConsumerConfig
{
    BootstrapServers = args.ElementAtOrDefault(0) ?? "localhost:9092",
    GroupId = $"bptf-example-{Guid.NewGuid():N}",
    AutoOffsetReset = AutoOffsetReset.Earliest,
    EnableAutoCommit = false,
    TopicMetadataRefreshIntervalMs = 10_000,
}).Build();
consumer.Subscribe(tables.Keys);

var shown = "";
while (true)
{
    ReadUntilQuiet();
    var lines = tables[firingTopic].Values.Select(Alert).Concat(tables[heartbeatsTopic].Values.Select(Monitor));
    var text = string.Join('\n', lines);
    if (text != shown)
    {
        Console.WriteLine($"\n{tables[firingTopic].Count} firing\n{text}");
        shown = text;
    }
}

void ReadUntilQuiet()
{
    try
    {
        while (consumer.Consume(TimeSpan.FromSeconds(1)) is { Message: var message } result)
        {
            if (message.Value is null)
            {
                tables[result.Topic].Remove(message.Key);
            }
            else
            {
                tables[result.Topic][message.Key] = JsonElement.Parse(message.Value);
            }
        }
    }
    catch (ConsumeException error) when (!error.Error.IsFatal)
    {
        // The topics do not exist until Bptf first delivers.
        Console.Error.WriteLine(error.Message);
    }
}

static string Alert(JsonElement message)
{
    var alert = message.GetProperty("data");
    return $"  {alert.GetProperty("severity"),-8} {alert.GetProperty("id")}: {alert.GetProperty("title")}";
}

// The service beats every minute. Where only `bptf train` runs, allow the time between its runs.
static string Monitor(JsonElement message)
{
    var isSilent = DateTimeOffset.UtcNow - message.GetProperty("time").GetDateTimeOffset() > TimeSpan.FromMinutes(3);
    var monitor = message.GetProperty("data");
    var examined = monitor.TryGetProperty("examinedThrough", out var end) ? $"up to {end}" : "nothing";
    return $"{message.GetProperty("subject")} has examined {examined}{(isSilent ? ", and has gone silent" : "")}.";
}
