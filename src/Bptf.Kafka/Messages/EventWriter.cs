using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using Bptf.Shared.Cameo;

namespace Bptf.Kafka.Messages;

/// <summary>Writes the events of one export as messages. One thread may use it.</summary>
internal sealed class EventWriter(string feed, string exportId) : IDisposable
{
    private readonly ArrayBufferWriter<byte> _buffer = new();
    private readonly Utf8JsonWriter _json =
        new(Stream.Null, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    public byte[] Encode(in CameoEvent one, long sequence)
    {
        _buffer.ResetWrittenCount();
        _json.Reset(_buffer);
        _json.WriteStartObject();
        _json.WriteNumber("version"u8, EventMessage.Version);
        _json.WriteString("feed"u8, feed);
        _json.WriteString("exportId"u8, exportId);
        _json.WriteNumber("sequence"u8, sequence);
        WriteIdentity(one);
        WriteCell(one);
        WriteReport(one);
        _json.WriteEndObject();
        _json.Flush();
        return _buffer.WrittenSpan.ToArray();
    }

    public void Dispose() => _json.Dispose();

    private void WriteIdentity(in CameoEvent one)
    {
        // The id is text, since many readers round a number of 19 digits.
        WriteUnlessNull("id"u8, one.Id?.ToString(CultureInfo.InvariantCulture));
        if (one.Id is null || one.Revision != 0)
        {
            _json.WriteNumber("revision"u8, one.Revision);
        }
    }

    private void WriteCell(in CameoEvent one)
    {
        _json.WriteString("date"u8, one.Date.ToString("O", CultureInfo.InvariantCulture));
        _json.WriteString("sender"u8, one.Sender.Code);
        _json.WriteString("receiver"u8, one.Receiver.Code);
        _json.WriteString("code"u8, one.Code.ToString());
        _json.WriteNumber("count"u8, one.Count);
        if (one.Adds)
        {
            _json.WriteBoolean("adds"u8, true);
        }
    }

    private void WriteReport(in CameoEvent one)
    {
        WriteUnlessNull("senderRole"u8, one.SenderRole.Spelling());
        WriteUnlessNull("receiverRole"u8, one.ReceiverRole.Spelling());
        if (one.Sources > 0)
        {
            _json.WriteNumber("sources"u8, one.Sources);
        }

        WriteUnlessNull("story"u8, one.Story > 0 ? one.Story.ToString(CultureInfo.InvariantCulture) : null);
        if (one.Published != default)
        {
            _json.WriteString("published"u8, DateTime.SpecifyKind(one.Published, DateTimeKind.Utc));
        }

        WriteUnlessNull("url"u8, one.Url);
    }

    private void WriteUnlessNull(ReadOnlySpan<byte> name, string? text)
    {
        if (text is not null)
        {
            _json.WriteString(name, text);
        }
    }
}
