using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Bptf.Model;
using Bptf.Model.Inference;

namespace Bptf.Benchmarks;

/// <summary>A whole iteration, ELBO included, on a tensor of the paper's size at each vector width.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class KernelBenchmarks
{
    private static readonly CountTensor Tensor = Generated.Tensor(216);
    private static readonly BptfModel Start = BptfModel.Fit(Tensor, new() { MaxIterations = 30 }).Model;

    private Dictionary<int, CoordinateAscent> _fits = [];

    [Params(1, 2)]
    public int Threads { get; set; }

    public static Task RunAsync() => Task.FromResult(BenchmarkRunner.Run<KernelBenchmarks>(
        DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))));

    [GlobalSetup]
    public void SetUp() => _fits = ((int[])[128, 256, 512]).ToDictionary(
        bits => bits, bits => new CoordinateAscent(Tensor, Start, new() { Threads = Threads, VectorBits = bits }));

    [Benchmark(Baseline = true)]
    public bool Bits512() => _fits[512].Iterate();

    [Benchmark]
    public bool Bits256() => _fits[256].Iterate();

    [Benchmark]
    public bool Bits128() => _fits[128].Iterate();
}
