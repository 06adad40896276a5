namespace Bptf.Benchmarks;

/// <summary>
/// A fit on two threads against one. Two separate fits side by side show how much the machine's second core can give.
/// </summary>
internal static class ThreadScaling
{
    private const int Rounds = 45;

    public static async Task RunAsync(string counts)
    {
        var rounds = new List<(double One, double Two, double Beside)>();
        for (var round = 0; round < Rounds; round++)
        {
            var one = SecondsPerIteration(counts, threads: 1);
            var two = SecondsPerIteration(counts, threads: 2);
            var beside = await Task.WhenAll(
                Task.Run(() => SecondsPerIteration(counts, threads: 1)),
                Task.Run(() => SecondsPerIteration(counts, threads: 1)));
            rounds.Add((one, two, beside.Average()));
        }

        Print("One thread, ms", rounds.Select(round => 1000 * round.One));
        Print("Two threads, ms", rounds.Select(round => 1000 * round.Two));
        Print("Two threads against one", rounds.Select(round => round.One / round.Two));
        Print("Two fits side by side against one", rounds.Select(round => 2 * round.One / round.Beside));
        Print("Two threads against two fits side by side", rounds.Select(round => round.Beside / 2 / round.Two));
    }

    /// <summary>The mean of a fit's iterations after its first, at K = 50.</summary>
    public static double SecondsPerIteration(string counts, int threads)
    {
        var fit = Processes.Bptf(
            "fit", counts, "--threads", $"{threads}", "--iterations", "100", "--tolerance", "0", "--json");
        return Processes.Measure(fit)["secondsPerIteration"];
    }

    private static void Print(string name, IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        Console.WriteLine($"{name}: {sorted[Rounds / 2]:F2} in the median, from {sorted[0]:F2} to {sorted[^1]:F2}");
    }
}
