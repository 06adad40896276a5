// Each benchmark takes the arguments that follow its name, and prints ratios measured within its own run.
var benchmarks = new Dictionary<string, Func<string[], Task>>
{
    // model

    // ingest

    // kafka

    // web

    // scale
};

if (args is not [var name, .. var rest] || !benchmarks.TryGetValue(name, out var benchmark))
{
    Console.Error.WriteLine($"Name a benchmark: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

await benchmark(rest);
return 0;
