using System.Diagnostics;
using System.Text.Json;

namespace Bptf.Benchmarks;

/// <summary>A whole process, from its start to its end.</summary>
internal sealed record Measured(double Seconds, double PeakMegabytes, string Output)
{
    public double this[string field] => JsonElement.Parse(Output).GetProperty(field).GetDouble();

    public override string ToString() => $"{Seconds:F2} s, {PeakMegabytes:F0} MB";
}

internal static class Processes
{
    /// <summary>The program in BENCH_PROGRAM, such as an installed tool, or else the one built beside this.</summary>
    public static ProcessStartInfo Bptf(params string[] arguments) => new(
        Environment.GetEnvironmentVariable("BENCH_PROGRAM") ?? Path.Combine(AppContext.BaseDirectory, "bptf"),
        arguments);

    public static Measured Measure(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        var watch = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var (output, error, peak) =
            (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync(), 0.0);
        while (!process.WaitForExit(20))
        {
            peak = Math.Max(peak, process.PeakMegabytes());
        }

        return process.ExitCode == 0
            ? new(watch.Elapsed.TotalSeconds, peak, output.Result)
            : throw new InvalidOperationException($"{start.FileName} ended with {process.ExitCode}: {error.Result}");
    }

    public static double PeakMegabytes(this Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 / 1e6;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }

    public static T Median<T>(int runs, Func<T> run, Func<T, double> key) =>
        Enumerable.Range(0, runs).Select(_ => run()).OrderBy(key).ElementAt(runs / 2);

    /// <summary>Serves a store's dashboard until disposed.</summary>
    public static Server Serve(string store)
    {
        var start = Bptf("run", "--role", "web", "--data", store, "--urls", "http://127.0.0.1:0");
        (start.RedirectStandardOutput, start.Environment["BPTF_log__level"]) = (true, "warning");
        var process = Process.Start(start)!;
        return new(process, new() { BaseAddress = new(process.StandardOutput.ReadLine()!.Split(' ')[^1]) });
    }
}

internal sealed record Server(Process Process, HttpClient Http) : IDisposable
{
    public async Task<double> MillisecondsAsync(string path)
    {
        var watch = Stopwatch.StartNew();
        await Http.GetStringAsync(path);
        return watch.Elapsed.TotalMilliseconds;
    }

    public void Dispose()
    {
        Http.Dispose();
        Process.Kill();
        Process.Dispose();
    }
}
