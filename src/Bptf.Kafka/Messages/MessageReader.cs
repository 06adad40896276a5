using Confluent.Kafka;

namespace Bptf.Kafka.Messages;

/// <summary>
/// Reads each message, where the client holds it, as an <see cref="EventMessage"/>, an <see cref="ExportMessage"/> or
/// a <see cref="DeadLetter"/>. It never throws, since the client would then pass over the message without a trace.
/// </summary>
internal sealed class MessageReader(KafkaOptions options) : IDeserializer<object>
{
    public object Deserialize(ReadOnlySpan<byte> data, bool isNull, SerializationContext context)
    {
        try
        {
            return context.Topic == options.ExportsTopic ? ExportMessage.Decode(data) : EventReader.Decode(data);
        }
        catch (Exception error)
        {
            return DeadLetter.Of(data, error.Message);
        }
    }
}
