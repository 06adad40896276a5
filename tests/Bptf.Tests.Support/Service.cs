using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Bptf.Tests.Support;

/// <summary>A running <c>bptf run</c>, which never reaches for a real publisher.</summary>
internal sealed class Service : IDisposable
{
    private const int Terminate = 15;

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _log = [];
    private readonly TaskCompletionSource<Uri> _url = new();

    /// <param name="settings">As <c>key.key=value</c>. They reach it through its environment.</param>
    public Service(string roles, string data, params string[] settings)
        : this(BptfProcess.StartInfo(), roles, data, settings)
    {
    }

    /// <param name="start">The program, without its command.</param>
    public Service(ProcessStartInfo start, string roles, string data, params string[] settings)
    {
        string[] command = ["run", "--role", roles, "--data", data, "--urls", "http://127.0.0.1:0"];
        Array.ForEach(command, start.ArgumentList.Add);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = Process.Start(start.With(["sources.gdelt1.enabled=false", "log.format=text", .. settings]))!;
        _process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data ?? "");
        _process.OutputDataReceived += (_, line) => _ = line.Data is null
            ? _url.TrySetCanceled()
            : _url.TrySetResult(new(line.Data.Split(' ')[^1]));
        _process.BeginErrorReadLine();
        _process.BeginOutputReadLine();
    }

    public string Log => string.Join('\n', _log);

    public Task<Uri> Url => _url.Task.WaitAsync(TimeSpan.FromMinutes(1));

    public void Freeze() => Signal(OperatingSystem.IsMacOS() ? 17 : 19);

    public void Thaw() => Signal(OperatingSystem.IsMacOS() ? 19 : 18);

    /// <returns>The exit code after SIGTERM.</returns>
    public async Task<int> StopAsync()
    {
        await Url;
        Signal(Terminate);
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
        return _process.ExitCode;
    }

    /// <summary>Ends it with SIGKILL.</summary>
    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Send(int process, int signal);

    private void Signal(int signal) => Assert.True(!_process.HasExited && Send(_process.Id, signal) == 0, Log);
}
