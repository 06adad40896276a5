using System.CommandLine;
using Bptf.Aggregator;
using Bptf.Cli.Configuration;
using Bptf.Cli.Hosting;
using Bptf.Delivery;
using Bptf.Delivery.Receivers.Kafka;
using Bptf.Ingestor.Pulling;
using Bptf.Kafka;
using Bptf.Shared.Errors;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Trainer;
using Bptf.Web;
using Bptf.Web.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace Bptf.Cli.Commands;

internal sealed class RunCommand() : BptfCommand(
    "run",
    "Run the service: pull, aggregate, refit, alert, and serve the dashboard.",
    "bptf run --feed gdelt2",
    Feed, BaseUrl, Role, Flags.Kafka, Flags.Urls, Flags.Data, Flags.Config)
{
    private static readonly Option<string> Feed = Flags.Text(
        "--feed", "gdelt1|gdelt2|icews", "Follow this publisher, in place of those in the settings. [default: gdelt1]");

    private static readonly Option<string> BaseUrl =
        Flags.Text("--base-url", "URL", "A mirror of the --feed, in place of the publisher's scheme and host.");

    private static readonly Option<string> Role =
        Flags.Text("--role", "ROLES", "Any of ingestor, aggregator, trainer and web, with commas. [default: all]");

    private static readonly string[] AllRoles = ["ingestor", "aggregator", "trainer", "web"];

    protected override async Task<int> RunAsync(Invocation run)
    {
        var roles = run.Get(Role)?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries) ?? AllRoles;
        if (roles.Except(AllRoles).FirstOrDefault() is { } unknown)
        {
            throw new UsageException($"'{unknown}' is not a role. Choose from {string.Join(", ", AllRoles)}.");
        }

        if (!run.Settings.Kafka.IsOn && roles.Contains("ingestor") && !roles.Contains("aggregator"))
        {
            throw new UsageException(
                "An ingestor needs somewhere to send events: add the aggregator role, or --kafka.");
        }

        var addsFiles = run.Settings.Sources.Folder is { Add: true, Path.Length: > 0 };
        if (run.Settings.Kafka.IsOn && roles.Contains("ingestor") && addsFiles)
        {
            throw new UsageException(
                "sources.folder.add does not go through Kafka, where the rows that a file must be compared with may " +
                "still be on their way. Take the setting out, or run without Kafka.");
        }

        Follow(run.Settings.Sources, run.Get(Feed)?.ToLowerInvariant(), run.Get(BaseUrl));
        return await ServeAsync(run.OpenOrCreateStore(), run.Settings, roles, run.Cancellation);
    }

    /// <summary>Makes a feed's publisher the only one that is pulled. A watched folder stays.</summary>
    internal static void Follow(SourcesOptions sources, string? feed, string? baseUrl)
    {
        if (feed is null)
        {
            if (baseUrl is not null)
            {
                throw new UsageException("--base-url goes with --feed.");
            }

            return;
        }

        var chosen = PullCommand.PublisherAt(sources, feed, baseUrl);
        foreach (var publisher in new PublisherOptions[] { sources.Gdelt1, sources.Gdelt2, sources.Icews })
        {
            publisher.Enabled = publisher == chosen;
        }
    }

    /// <summary>Runs some roles until the process is told to stop.</summary>
    public static async Task<int> ServeAsync(
        Store store, Settings settings, string[] roles, CancellationToken stopping)
    {
        var builder = ServiceHost.CreateBuilder(settings, hasDashboard: roles.Contains("web"));
        var services = builder.Services.AddSingleton(store).AddSingleton(TimeProvider.System);

        if (settings.Kafka.IsOn && roles.Any(role => role != "web"))
        {
            services.AddSingleton(settings.Kafka).AddSingleton<KafkaConnection>()
                .AddSingleton<IEventPublisher, KafkaPublisher>()
                .AddSingleton<IEventConsumer, KafkaConsumer>()
                .AddSingleton<IAlertReceiver, KafkaReceiver>()
                .AddHealthChecks().AddCheck<KafkaConnection>("kafka");
        }
        else
        {
            var transport = new InProcessTransport();
            services.AddSingleton<IEventPublisher>(transport).AddSingleton<IEventConsumer>(transport);
        }

        // Workers stop in the reverse of this order, so the Aggregator outlives the Ingestor and drains it.
        if (roles.Contains("aggregator"))
        {
            services.AddAggregator(settings.Events);
        }

        if (roles.Contains("trainer"))
        {
            services.AddDelivery(settings.Delivery, settings.Web.PublicRoot()).AddTrainer(settings.Monitors);
            services.AddAggregatorWatch(needsAggregator: settings.Kafka.IsOn);
        }

        if (roles.Contains("ingestor"))
        {
            services.AddIngestor(settings.Sources);
            if (settings.Kafka.IsOn)
            {
                services.AddHostedService<SourceRelay>();
            }
        }

        if (roles.Contains("web"))
        {
            services.AddDashboard();
        }

        await using var app = builder.Build();
        app.MapWorkerEndpoints();
        if (roles.Contains("web"))
        {
            app.MapDashboard();
        }

        using var announcement = RunningRoles.Announce(store, roles);
        return await ServiceHost.RunAsync(app, roles, stopping);
    }
}
