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
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    /// <param name="settings">As <c>key.key=value</c>. They go into the environment.</param>
    public static ProcessStartInfo With(this ProcessStartInfo start, params string[] settings)
    {
        foreach (var setting in settings.Select(setting => setting.Split('=', 2)))
        {
            start.Environment["BPTF_" + setting[0].Replace(".", "__")] = setting[1];
        }

        return start;
    }

    public static Task<Outcome> RunAsync(params string[] arguments) => RunAsync(StartInfo(arguments));

    public static async Task<Outcome> RunAsync(ProcessStartInfo start, string input = "")
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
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
