using System.Diagnostics;

namespace Bptf.Tests.Kafka;

internal static class Example
{
    /// <summary>Runs an example consumer until it has printed each of some texts.</summary>
    public static async Task AwaitOutputAsync(string[] command, params string[] texts)
    {
        using var example = Process.Start(new ProcessStartInfo("dotnet", command) { RedirectStandardOutput = true })!;
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        try
        {
            for (var output = ""; !texts.All(output.Contains);)
            {
                output += await example.StandardOutput.ReadLineAsync(patience.Token) ?? throw new IOException(output);
            }
        }
        finally
        {
            example.Kill();
        }
    }
}
