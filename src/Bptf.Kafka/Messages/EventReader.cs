using System.Globalization;
using System.Text;
using System.Text.Json;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;

namespace Bptf.Kafka.Messages;

/// <summary>
/// Reads event messages field by field, since an optional field of the wrong type must be dropped and not refused.
/// </summary>
internal static class EventReader
{
    /// <exception cref="FormatException">It does not fit the schema. The message says how.</exception>
    public static EventMessage Decode(ReadOnlySpan<byte> json)
    {
        var message = new EventMessage();
        ReadFields(json, message);
        message.Validate();
        return message;
    }

    private static DateOnly ParseDate(ReadOnlySpan<byte> text) =>
        text.Length == "2025-06-13".Length && Days.TryParse(Encoding.ASCII.GetString(text), out var day)
            ? day
            : default;

    /// <summary>A time without a zone is in UTC.</summary>
    private static DateTime TimeOf(ref Utf8JsonReader json)
    {
        if (json.TokenType != JsonTokenType.String || !json.TryGetDateTime(out var time))
        {
            return default;
        }

        return time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : DateTime.SpecifyKind(time, DateTimeKind.Utc);
    }

    private static Actor ParseActor(ReadOnlySpan<byte> text) => Actor.TryParse(text, out var actor) ? actor : default;

    private static CameoCode ParseCode(ReadOnlySpan<byte> text) =>
        CameoCode.TryParse(text, out var code) ? code : default;

    private static ActorRole ParseRole(ReadOnlySpan<byte> text)
    {
        Span<char> spelling = stackalloc char[16];
        return Encoding.Latin1.TryGetChars(text, spelling, out var length)
            ? ActorRoles.Parse(spelling[..length])
            : ActorRole.Other;
    }

    /// <summary>The text of a string, and nothing for any other value.</summary>
    private static ReadOnlySpan<byte> TextOf(scoped ref Utf8JsonReader json)
    {
        if (json.TokenType is not (JsonTokenType.String or JsonTokenType.PropertyName))
        {
            return default;
        }

        return json.ValueIsEscaped ? Encoding.UTF8.GetBytes(json.GetString()!) : json.ValueSpan;
    }

    private static long NumberOf(ref Utf8JsonReader json) =>
        long.TryParse(json.ValueSpan, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;

    private static void ReadFields(ReadOnlySpan<byte> text, EventMessage message)
    {
        var json = new Utf8JsonReader(text);
        try
        {
            if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
            {
                throw new FormatException("it is not a JSON object");
            }

            Span<char> name = stackalloc char[16];
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                // A name too long for the buffer is none that is known.
                var fits = Encoding.Latin1.TryGetChars(TextOf(ref json), name, out var length);
                json.Read();
                if (fits && json.TokenType != JsonTokenType.Null)
                {
                    ReadField(name[..length], ref json, message);
                }

                json.Skip();
            }

            // This throws where anything follows the object.
            json.Read();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new FormatException($"it is not JSON: {error.Message}");
        }
    }

    private static void ReadField(scoped ReadOnlySpan<char> name, ref Utf8JsonReader json, EventMessage message)
    {
        switch (name)
        {
            case "version": message.MessageVersion = NumberOf(ref json); break;
            case "feed": message.Feed = Encoding.UTF8.GetString(TextOf(ref json)); break;
            case "exportId": message.ExportId = Encoding.UTF8.GetString(TextOf(ref json)); break;
            case "sequence": message.Sequence = NumberOf(ref json); break;
            case "id": message.Id = NumberOf(ref json); break;
            case "revision": message.Revision = NumberOf(ref json); break;
            case "date": message.Date = ParseDate(TextOf(ref json)); break;
            case "sender": message.Sender = ParseActor(TextOf(ref json)); break;
            case "receiver": message.Receiver = ParseActor(TextOf(ref json)); break;
            case "code": message.Code = ParseCode(TextOf(ref json)); break;
            case "count": message.Count = NumberOf(ref json); break;
            case "adds": message.Adds = json.TokenType == JsonTokenType.True; break;
            case "senderRole": message.SenderRole = ParseRole(TextOf(ref json)); break;
            case "receiverRole": message.ReceiverRole = ParseRole(TextOf(ref json)); break;
            case "sources": message.Sources = NumberOf(ref json); break;
            case "story": message.Story = NumberOf(ref json); break;
            case "published": message.Published = TimeOf(ref json); break;
            case "url": message.Url = json.TokenType == JsonTokenType.String ? json.GetString() : null; break;
        }
    }
}
