using Bptf.Cli.Configuration;
using Bptf.Cli.Output;
using Bptf.Shared.Errors;
using Bptf.Web.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Bptf.Cli.Hosting;

/// <summary>The process around the workers: its log, its address, and how it ends.</summary>
internal static partial class ServiceHost
{
    public static WebApplicationBuilder CreateBuilder(Settings settings, bool hasDashboard)
    {
        // The working folder may be unreadable, and nothing is served from it.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSystemd();
        builder.Logging.AddServiceLogs(settings.Log);
        builder.AddWorkerEndpoints(settings.Web, hasDashboard);
        return builder;
    }

    /// <summary>Runs until told to stop, or until a worker dies.</summary>
    /// <returns>The exit code.</returns>
    public static async Task<int> RunAsync(WebApplication app, string[] roles, CancellationToken stopping)
    {
        var log = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(ServiceHost));
        var workers = app.Services.GetServices<IHostedService>().OfType<BackgroundService>().ToList();

        // A worker that ends as cancelled before anyone asked it to has died too, of a timeout perhaps.
        List<BackgroundService> cancelled = [];
        using var watch = app.Lifetime.ApplicationStopping.Register(
            () => cancelled = workers.FindAll(worker => worker.ExecuteTask is { IsCanceled: true }));

        await StartAsync(app, stopping);
        foreach (var url in app.Urls)
        {
            Terminal.Line(roles.Contains("web") ? $"Dashboard: {url}" : $"Health and metrics: {url}");
        }

        var running = string.Join(", ", roles);
        LogStarted(log, running);
        await app.WaitForShutdownAsync(stopping);

        var dead = workers.FindAll(worker => worker.ExecuteTask is { IsFaulted: true } || cancelled.Contains(worker));
        foreach (var worker in dead)
        {
            var error = worker.ExecuteTask!.Exception?.InnerException ?? new BptfException("Its work was cancelled.");
            LogDied(log, BptfException.IsExpected(error) ? null : error, worker.GetType().Name, error.Message);
        }

        LogStopped(log);
        return dead is [] ? ExitCode.Done : ExitCode.Failed;
    }

    private static async Task StartAsync(WebApplication app, CancellationToken stopping)
    {
        try
        {
            await app.StartAsync(stopping);
        }
        catch (Exception error)
        {
            // The server starts last, so the workers are already at work.
            await app.StopAsync(CancellationToken.None);
            if (WorkerEndpoints.ExplainListenFailure(error, app.Services.GetRequiredService<WebOptions>()) is { } plain)
            {
                throw plain;
            }

            throw;
        }
    }

    [LoggerMessage(LogLevel.Information, "Running {Roles}.")]
    private static partial void LogStarted(ILogger log, string roles);

    [LoggerMessage(LogLevel.Critical, "{Worker} died, which stops the process: {Reason}")]
    private static partial void LogDied(ILogger log, Exception? bug, string worker, string reason);

    [LoggerMessage(LogLevel.Information, "Stopped.")]
    private static partial void LogStopped(ILogger log);
}
