using Bptf.Benchmarks;

// Each benchmark takes the arguments that follow its name, and prints ratios measured within its own run.
var benchmarks = new Dictionary<string, (string Usage, Func<string[], Task> Run)>
{
    ["kernel"] = ("", _ => KernelBenchmarks.RunAsync()),
    ["tensors"] = ("", _ => TensorGrowth.RunAsync()),
    ["readers"] = ("", _ => ReaderGrowth.RunAsync()),
    ["threads"] = ("COUNTS", rest => ThreadScaling.RunAsync(rest[0])),
    ["peers"] = ("COUNTS ALTO_PROGRAM PYTHON_WITH_BPTF", rest => Peers.RunAsync(rest[0], rest[1], rest[2])),
    ["ingest"] = ("FOLDER_OF_GDELT2_ZIPS", rest => IngestSpeed.RunAsync(rest[0])),
    ["duckdb"] = ("FOLDER_OF_GDELT2_ZIPS SCRATCH_FOLDER", rest => IngestSpeed.UnzipAndCountAsync(rest[0], rest[1])),
    ["nightly"] = ("FOLDER_OF_GDELT2_ZIPS LAST_DAY", rest => RelationsCost.NightlyAsync(rest[0], rest[1])),
    ["backtest"] = ("WEEKLY_COUNTS", rest => RelationsCost.BacktestAsync(rest[0])),
    ["catchup"] = ("", _ => CatchUpCost.RunAsync()),
    ["volumes"] = ("", _ => RelationsCost.VolumesAsync()),
    ["kafka"] = ("", _ => KafkaThroughput.RunAsync()),
    ["pages"] = ("", _ => PageLatency.RunAsync()),
    ["history"] = ("", _ => LongHistory.RunAsync()),
    ["latency"] = ("", _ => AlertLatency.RunAsync()),
    ["month"] = ("", _ => MonthOfExports.RunAsync()),
    ["year"] = ("", _ => YearOfNights.RunAsync()),
};

if (args is not [var name, .. var rest] || !benchmarks.TryGetValue(name, out var benchmark)
    || rest.Length != benchmark.Usage.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length)
{
    Console.Error.WriteLine(
        $"Name a benchmark:{string.Concat(benchmarks.Select(one => $"\n  {one.Key} {one.Value.Usage}"))}");
    return 2;
}

await benchmark.Run(rest);
return 0;
