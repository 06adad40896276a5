using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Confluent.Kafka;

namespace Bptf.Tests.Kafka;

/// <summary>The requests that a test can have the mock refuse, by their number in the protocol.</summary>
internal enum KafkaRequest : short
{
    Produce = 0,
    Fetch = 1,
    OffsetCommit = 8,
    FindCoordinator = 10,
    JoinGroup = 11,
    InitProducerId = 22,
}

/// <summary>librdkafka's own stand-in for a cluster. It speaks the protocol on loopback, to any process.</summary>
internal sealed class MockCluster : IDisposable
{
    public const int Brokers = 3;
    private const string Native = "librdkafka";
    private const int EveryBroker = -1;

    private readonly nint _owner = NewClient(0, 0, new byte[512], 512);
    private readonly nint _cluster;

    // The package has several builds of the library, and the client knows which one runs here.
    static MockCluster()
    {
        Library.Load();
        var modules = Process.GetCurrentProcess().Modules.Cast<ProcessModule>();
        var loaded = modules.First(module => module.ModuleName.Contains("librdkafka.")).FileName;
        NativeLibrary.SetDllImportResolver(
            typeof(MockCluster).Assembly, (name, _, _) => name == Native ? NativeLibrary.Load(loaded) : 0);
    }

    public MockCluster()
    {
        _cluster = New(_owner, Brokers);
        Address = Marshal.PtrToStringUTF8(Bootstraps(_cluster))!;
        SetFirstRebalanceDelay(_cluster, 0);
    }

    public string Address { get; }

    public void Stop(int broker = EveryBroker) => Check(SetDown(_cluster, broker));

    public void Start(int broker = EveryBroker) => Check(SetUp(_cluster, broker));

    /// <summary>The mock answers no request to create a topic, which a client would wait two seconds for.</summary>
    public void CreateTopic(string topic, int partitions, int replicas = Brokers) =>
        Check(CreateTopic(_cluster, Text(topic), partitions, replicas));

    public void DeleteTopic(string topic) => Check(DeleteTopic(_cluster, Text(topic)));

    public void DeleteRecords(TopicPartition partition, long before) =>
        Check(DeleteRecords(_cluster, Text(partition.Topic), partition.Partition, before));

    public void SetLeader(TopicPartition partition, int broker) =>
        Check(SetLeader(_cluster, Text(partition.Topic), partition.Partition, broker));

    public void SetCoordinator(string group, int broker) =>
        Check(SetCoordinator(_cluster, Text("group"), Text(group), broker));

    /// <summary>Has the topic's metadata carry an error, until it is set to none.</summary>
    public void SetError(string topic, ErrorCode error) => SetTopicError(_cluster, Text(topic), error);

    public void Refuse(KafkaRequest request, ErrorCode error, int times = 100_000) =>
        PushErrors(_cluster, request, times, [.. Enumerable.Repeat(error, times)]);

    public void Allow(KafkaRequest request) => ClearErrors(_cluster, request);

    public void Dispose()
    {
        Destroy(_cluster);
        DestroyClient(_owner);
    }

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private static void Check(ErrorCode result)
    {
        if (result != ErrorCode.NoError)
        {
            throw new KafkaException(result);
        }
    }

    [DllImport(Native, EntryPoint = "rd_kafka_new")]
    private static extern nint NewClient(int kind, nint settings, byte[] error, nint errorLength);

    [DllImport(Native, EntryPoint = "rd_kafka_destroy")]
    private static extern void DestroyClient(nint client);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_cluster_new")]
    private static extern nint New(nint client, int brokers);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_cluster_destroy")]
    private static extern void Destroy(nint cluster);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_cluster_bootstraps")]
    private static extern nint Bootstraps(nint cluster);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_group_initial_rebalance_delay_ms")]
    private static extern void SetFirstRebalanceDelay(nint cluster, int milliseconds);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_broker_set_down")]
    private static extern ErrorCode SetDown(nint cluster, int broker);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_broker_set_up")]
    private static extern ErrorCode SetUp(nint cluster, int broker);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_topic_create")]
    private static extern ErrorCode CreateTopic(nint cluster, byte[] topic, int partitions, int replicas);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_topic_delete")]
    private static extern ErrorCode DeleteTopic(nint cluster, byte[] topic);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_topic_set_error")]
    private static extern void SetTopicError(nint cluster, byte[] topic, ErrorCode error);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_partition_delete_records")]
    private static extern ErrorCode DeleteRecords(nint cluster, byte[] topic, int partition, long before);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_partition_set_leader")]
    private static extern ErrorCode SetLeader(nint cluster, byte[] topic, int partition, int broker);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_coordinator_set")]
    private static extern ErrorCode SetCoordinator(nint cluster, byte[] kind, byte[] key, int broker);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_push_request_errors_array")]
    private static extern void PushErrors(nint cluster, KafkaRequest request, nint count, ErrorCode[] errors);

    [DllImport(Native, EntryPoint = "rd_kafka_mock_clear_request_errors")]
    private static extern void ClearErrors(nint cluster, KafkaRequest request);
}
