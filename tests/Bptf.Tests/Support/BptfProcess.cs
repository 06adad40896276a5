using System.Diagnostics;
using System.Text.Json;

namespace Bptf.Tests.Support;

internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Output).RootElement;

    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"bptf ended with {ExitCode}: {Error}");
        return this;
    }
}

/// <summary>Runs the built program, as a user would.</summary>
internal static class BptfProcess
{
    public static ProcessStartInfo StartInfo(params string[] arguments) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "bptf.dll"), .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public static Task<Outcome> RunAsync(params string[] arguments) => RunAsync(StartInfo(arguments));

    public static async Task<Outcome> RunAsync(ProcessStartInfo start, string input = "")
    {
        using var process = Process.Start(start)!;
        try
        {
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.StandardInput.WriteAsync(input);
            process.StandardInput.Close();
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(5));
            return new(process.ExitCode, await output, await error);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }
}
