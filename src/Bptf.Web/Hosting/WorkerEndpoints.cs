using System.Net;
using System.Net.Sockets;
using Bptf.Shared.Errors;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace Bptf.Web.Hosting;

/// <summary>What every role serves: liveness, readiness and metrics.</summary>
public static class WorkerEndpoints
{
    internal const string Health = "/healthz", Readiness = "/readyz";
    private const int DashboardPort = 5080;

    /// <summary>Adds the web server. Any health check that a worker registers counts toward readiness.</summary>
    public static void AddWorkerEndpoints(this WebApplicationBuilder builder, WebOptions options, bool hasDashboard)
    {
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            if (options.Addresses is [])
            {
                kestrel.Listen(IPAddress.Loopback, hasDashboard ? DashboardPort : 0);
            }
        });

        // Kestrel cannot pick one free port for both of localhost's addresses.
        builder.WebHost.UseUrls(
            [.. options.Addresses.Select(
                url => url.Replace("//localhost:0", "//127.0.0.1:0", StringComparison.Ordinal))]);
        if (options.Addresses is [])
        {
            builder.WebHost.UseSockets(sockets => sockets.CreateBoundListenSocket = BindOrTakeFreePort);
        }

        builder.Services.AddSingleton(options).AddRoutingCore();
        builder.Services.AddHealthChecks().AddCheck<WorkerReadiness>("worker");
        builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("bptf"))
            .WithMetrics(metrics => metrics
                .AddMeter("Bptf.*", "System.Runtime", "Microsoft.AspNetCore.Hosting")
                .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0));
    }

    public static void MapWorkerEndpoints(this WebApplication app)
    {
        app.UseMiddleware<AccessGuard>();
        app.MapHealthChecks(Health, new() { Predicate = _ => false, ResponseWriter = WriteHealthAsync });
        app.MapHealthChecks(Readiness, new() { ResponseWriter = WriteHealthAsync });
        app.MapPrometheusScrapingEndpoint("/metrics");
    }

    /// <summary>Why the server could not listen, for a person, or null where the error is another.</summary>
    public static BptfException? ExplainListenFailure(Exception error, WebOptions options) =>
        error.GetBaseException() is SocketException socket
            ? new(
                $"Cannot listen on {options.Urls}: {Reason(socket)}. Choose another address with --urls; "
                + "port 0 takes any free one.",
                error)
            : null;

    private static string Reason(SocketException error) => error.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse => "the port is in use",
        SocketError.AddressNotAvailable => "this machine does not have that address",
        _ => error.Message.TrimEnd('.'),
    };

    // Anyone may read this, so it names the failing checks and leaves their reasons to the log.
    private static Task WriteHealthAsync(HttpContext http, HealthReport report)
    {
        var failing = report.Entries.Where(check => check.Value.Status == HealthStatus.Unhealthy).Select(c => c.Key);
        http.Response.ContentType = "text/plain";
        return http.Response.WriteAsync(
            report.Status == HealthStatus.Unhealthy ? $"not ready: {string.Join(", ", failing)}\n" : "ok\n");
    }

    private static Socket BindOrTakeFreePort(EndPoint wanted)
    {
        Socket? socket = null;
        try
        {
            // Two processes can both bind a port. Only listening decides whose it is.
            socket = SocketTransportOptions.CreateDefaultBoundListenSocket(wanted);
            socket.Listen();
            return socket;
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            socket?.Dispose();
            return SocketTransportOptions.CreateDefaultBoundListenSocket(new IPEndPoint(IPAddress.Loopback, 0));
        }
    }
}
