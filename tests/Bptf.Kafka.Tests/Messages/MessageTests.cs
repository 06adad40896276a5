using System.Text;
using System.Text.Json.Nodes;
using Bptf.Kafka;
using Bptf.Kafka.Messages;
using Bptf.Shared.Cameo;
using Bptf.Tests.Support;

namespace Bptf.Tests.Kafka;

public sealed class MessageTests
{
    private const string Least =
        """{"version":1,"feed":"a","id":7,"date":"2025-06-13","sender":"FRA","receiver":"DEU","code":"042"}""";

    [Theory]
    [InlineData(long.MaxValue, 0, "https://example.org/é?a=\"<b>\"\n")]
    [InlineData(7L, 1_750_000_000_000_000, "https://example.org/plain")]
    [InlineData(null, 1_750_000_000_000_000, null)]
    public void An_event_fits_the_schema_and_comes_back_the_same(long? id, long revision, string? url)
    {
        var one = StoreFilling.Event(id, "2025-06-13", "FRA", "DEU", "0211", 1L << 31) with
        {
            Revision = revision,
            Url = url,
        };

        var message = Encode(one);

        Assert.True(Schemas.Fits("event", Encoding.UTF8.GetString(message)));
        Assert.Equal(("a", one), Decode(message));
    }

    [Fact]
    public void What_a_publisher_says_about_an_event_travels_with_it()
    {
        var one = StoreFilling.Event(7, "2025-06-13", "FRA", "DEU", "042") with
        {
            SenderRole = ActorRole.Military,
            ReceiverRole = ActorRole.Other,
            Adds = true,
            Sources = 12,
            Story = long.MaxValue,
            Published = new(2025, 6, 13, 4, 15, 0, DateTimeKind.Utc),
        };

        var message = Encode(one);

        Assert.True(Schemas.Fits("event", Encoding.UTF8.GetString(message)));
        Assert.Equal(("a", one), Decode(message));
    }

    [Fact]
    public void Fields_that_version_1_0_ignored_never_make_a_message_unreadable()
    {
        var message = Least.Replace("}", ""","sources":["x"],"story":"a b","published":"today","senderRole":3}""");

        Assert.True(Schemas.Fits("event", message));
        Assert.Equal(
            ("a", StoreFilling.Event(7, "2025-06-13", "FRA", "DEU", "042")),
            Decode(Encoding.UTF8.GetBytes(message)));
    }

    [Fact]
    public void Another_producer_may_leave_out_add_and_escape_fields()
    {
        var message = Least.Replace("\"FRA\"", """ "\u0046RA", "note": { "id": [1, {}] } """);

        Assert.True(Schemas.Fits("event", message));
        Assert.Equal(
            ("a", StoreFilling.Event(7, "2025-06-13", "FRA", "DEU", "042")),
            Decode(Encoding.UTF8.GetBytes(message)));
    }

    [Theory]
    [InlineData("version", "2")]
    [InlineData("feed", "\"../up\"")]
    [InlineData("id", "\"x7\"")]
    [InlineData("id", "null")]
    [InlineData("date", "\"2025-06-31\"")]
    [InlineData("sender", "\"France\"")]
    [InlineData("code", "190")]
    [InlineData("code", "\"21\"")]
    [InlineData("count", "1.5")]
    [InlineData("count", "0")]
    public void What_the_schema_refuses_is_refused_by_name(string field, string value)
    {
        var message = JsonNode.Parse(Least)!;
        message[field] = JsonNode.Parse(value);

        Assert.False(Schemas.Fits("event", message.ToJsonString()));
        Assert.Contains(
            $"'{field}'",
            Assert.Throws<FormatException>(() => Decode(Encoding.UTF8.GetBytes(message.ToJsonString()))).Message);
    }

    [Fact]
    public void No_damage_to_a_message_escapes_as_another_error()
    {
        var options = new KafkaOptions();
        var random = new Random(1);
        const string Notice = """{"version":1,"feed":"a","export":"b","covers":[{"from":"2025-06-13T00:00:00Z","to":"2025-06-14T00:00:00Z"}]}""";

        var letters = Enumerable.Range(0, 4000).Count(i =>
        {
            var message = Encoding.UTF8.GetBytes(i % 2 == 0 ? Least : Notice);
            message[random.Next(message.Length)] = (byte)random.Next(256);
            var topic = i % 2 == 0 ? options.EventsTopic : options.ExportsTopic;
            var letter = new MessageReader(options).Deserialize(message, false, new(default, topic)) as DeadLetter;
            Assert.Matches("^(it |')", letter?.Reason ?? "it is sound");
            return letter is not null;
        });

        Assert.InRange(letters, 3000, 3999);
    }

    [Theory]
    [InlineData("t", "\u0001")]
    [InlineData("{\"version\":1,\"", "<")]
    public void A_dead_letter_fits_a_brokers_usual_limit_whatever_its_message(string start, string filler)
    {
        var options = new KafkaOptions();
        var message = Encoding.UTF8.GetBytes(start + new string(filler[0], 900_000) + "\":x");
        foreach (var topic in new[] { options.EventsTopic, options.ExportsTopic })
        {
            var letter = (DeadLetter)new MessageReader(options).Deserialize(message, false, new(default, topic));

            Assert.InRange(letter.Encode(new(topic, 0, 0)).Length, 1, 900_000);
            Assert.True(letter.Truncated);
        }
    }

    private static byte[] Encode(CameoEvent one)
    {
        using var writer = new EventWriter("a", "0123abcd");
        return writer.Encode(one, sequence: 3);
    }

    private static (string?, CameoEvent) Decode(byte[] message)
    {
        var fields = EventReader.Decode(message);
        return (fields.Feed, fields.ToEvent());
    }
}
