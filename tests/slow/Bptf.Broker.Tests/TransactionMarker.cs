using System.Net.Sockets;
using System.Text;
using Confluent.Kafka;

namespace Bptf.Tests.Kafka;

/// <summary>
/// Appends the marker that ends a transaction. The mock writes none itself, but stores any batch that it is sent.
/// </summary>
internal static class TransactionMarker
{
    public static async Task AppendAsync(BrokerMetadata leader, TopicPartition partition)
    {
        // Its length, no attributes, time or offset of its own, the key "commit", an empty value and no headers.
        byte[] record = [32, 0, 0, 0, 8, 0, 0, 0, 1, 12, 0, 0, 0, 0, 0, 0, 0];
        const short IsControl = 0x20;
        byte[] batch =
        [
            .. Number(0, 4), 2, .. Number(0, 4), // The leader's epoch, the format, and a checksum that nobody checks.
            .. Number(IsControl, 2), .. Number(0, 4), .. Number(0, 8), .. Number(0, 8), // No further offsets or times.
            .. Number(-1, 8), .. Number(-1, 2), .. Number(-1, 4), // No producer.
            .. Number(1, 4), .. record,
        ];
        var topic = Encoding.ASCII.GetBytes(partition.Topic);
        byte[] request =
        [
            .. Number((short)KafkaRequest.Produce, 2), .. Number(3, 2), .. Number(1, 4), .. Number(-1, 2), // Version 3.
            .. Number(-1, 2), .. Number(-1, 2), .. Number(60_000, 4), // No transaction, all replicas, a timeout.
            .. Number(1, 4), .. Number(topic.Length, 2), .. topic,
            .. Number(1, 4), .. Number(partition.Partition.Value, 4),
            .. Sized([.. Number(0, 8), .. Sized(batch)]),
        ];

        using var client = new TcpClient(leader.Host, leader.Port);
        await client.GetStream().WriteAsync(Sized(request));
        await client.GetStream().ReadExactlyAsync(new byte[4]);
    }

    private static byte[] Sized(byte[] content) => [.. Number(content.Length, 4), .. content];

    private static byte[] Number(long value, int bytes) =>
        [.. Enumerable.Range(1, bytes).Select(place => (byte)(value >> (8 * (bytes - place))))];
}
