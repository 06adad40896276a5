using System.Diagnostics;
using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace Bptf.Tests.Kafka;

/// <summary>librdkafka's own stand-in for a cluster. It speaks the protocol on loopback, to any process.</summary>
internal sealed class MockCluster : IDisposable
{
    private readonly nint _owner = NewClient(0, 0, new byte[512], 512);
    private readonly nint _cluster;

    // The package has several builds of the library, and the client knows which one runs here.
    static MockCluster()
    {
        Library.Load();
        var loaded =
            Process.GetCurrentProcess().Modules.Cast<ProcessModule>().First(m => m.ModuleName.Contains("librdkafka."));
        NativeLibrary.SetDllImportResolver(
            typeof(MockCluster).Assembly, (name, _, _) =>
                name == "librdkafka" ? NativeLibrary.Load(loaded.FileName) : 0);
    }

    public MockCluster()
    {
        _cluster = New(_owner, 3);
        Address = Marshal.PtrToStringUTF8(Bootstraps(_cluster))!;
    }

    public string Address { get; }

    public bool IsUp
    {
        set => _ = value ? SetUp(_cluster, -1) : SetDown(_cluster, -1);
    }

    public void Dispose()
    {
        Destroy(_cluster);
        DestroyClient(_owner);
    }

    [DllImport("librdkafka", EntryPoint = "rd_kafka_new")]
    private static extern nint NewClient(int kind, nint settings, byte[] error, nint errorLength);

    [DllImport("librdkafka", EntryPoint = "rd_kafka_destroy")]
    private static extern void DestroyClient(nint client);

    [DllImport("librdkafka", EntryPoint = "rd_kafka_mock_cluster_new")]
    private static extern nint New(nint client, int brokers);

    [DllImport("librdkafka", EntryPoint = "rd_kafka_mock_cluster_bootstraps")]
    private static extern nint Bootstraps(nint cluster);

    [DllImport("librdkafka", EntryPoint = "rd_kafka_mock_broker_set_down")]
    private static extern int SetDown(nint cluster, int broker);

    [DllImport("librdkafka", EntryPoint = "rd_kafka_mock_broker_set_up")]
    private static extern int SetUp(nint cluster, int broker);

    [DllImport("librdkafka", EntryPoint = "rd_kafka_mock_cluster_destroy")]
    private static extern void Destroy(nint cluster);
}
