using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Bptf.Tests.Ingestor.Pulling;

/// <summary>A publisher on loopback. Each file can be given faults, which it shows one to a request.</summary>
internal sealed class StandIn : IAsyncDisposable
{
    private readonly WebApplication _server;
    private readonly ConcurrentDictionary<string, ConcurrentQueue<string>> _faults = [];

    public StandIn()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _server = builder.Build();
        _server.Run(AnswerAsync);
        _server.StartAsync().GetAwaiter().GetResult();
    }

    public string Url => _server.Urls.Single();

    /// <summary>By path and query.</summary>
    public ConcurrentDictionary<string, byte[]> Files { get; } = [];

    /// <summary>Makes the files that are not among <see cref="Files"/>.</summary>
    public Func<string, byte[]?>? Generate { get; set; }

    /// <summary>The fault of each path that has none of its own.</summary>
    public Func<string, string?>? Fault { get; set; }

    /// <summary>What a 429 asks for.</summary>
    public string RetryAfter { get; set; } = "1";

    /// <summary>Where the fault "redirect" sends a client.</summary>
    public StandIn? Elsewhere { get; set; }

    public ConcurrentQueue<(string Path, string Agent, string Token, DateTime Time)> Requests { get; } = [];

    public void Fail(string path, params IEnumerable<string> faults) => _faults[path] = new(faults);

    public void FailAlways(string path, string fault) => Fail(path, Enumerable.Repeat(fault, 99));

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private async Task AnswerAsync(HttpContext http)
    {
        var (path, response) = (http.Request.Path.Value + http.Request.QueryString, http.Response);
        Requests.Enqueue(
            (path, $"{http.Request.Headers.UserAgent}", $"{http.Request.Headers["X-Dataverse-key"]}", DateTime.UtcNow));
        var content = Files.GetValueOrDefault(path) ?? Generate?.Invoke(path);
        var fault = _faults.TryGetValue(path, out var faults) && faults.TryDequeue(out var next)
            ? next
            : Fault?.Invoke(path);
        switch (fault ?? (content is null ? "404" : null))
        {
            case null:
                await response.Body.WriteAsync(content);
                break;
            case "cut" or "stall":
                response.ContentLength = content!.Length;
                await response.Body.WriteAsync(content.AsMemory(0, content.Length / 2));
                await Task.Delay(fault == "stall" ? Timeout.Infinite : 20, http.RequestAborted);
                http.Abort();
                break;
            case "silent":
                await Task.Delay(Timeout.Infinite, http.RequestAborted);
                break;
            case "short":
                await response.Body.WriteAsync(content.AsMemory(0, content!.Length / 2));
                break;
            case "html":
                await response.WriteAsync("<html>Please wait</html>");
                break;
            case "redirect":
                (response.StatusCode, response.Headers.Location) = (303, Elsewhere!.Url + path);
                break;
            case "guestbook":
                response.StatusCode = 400;
                await response.WriteAsync("""{"status":"ERROR","message":"You may not download this file without the required Guestbook response"}""");
                break;
            case var status:
                (response.StatusCode, response.Headers.RetryAfter) =
                    (int.Parse(status, provider: null), status == "429" ? RetryAfter : null);
                break;
        }
    }
}
