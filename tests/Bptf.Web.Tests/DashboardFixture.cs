using Bptf.Shared.Alerts;
using Bptf.Storage;
using Bptf.Tests.Support;
using Bptf.Tests.Trainer;
using Bptf.Trainer.Fitting.Refits;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Tests.Web;

/// <summary>
/// Three served stores: the <see cref="Newsroom"/> with and without relations, and a trained one with a gap, an old
/// alert, and a firing one whose text is as hostile as a feed's could be.
/// </summary>
public sealed class DashboardFixture : IAsyncLifetime
{
    public const string Markup = "<img src=x onerror=alert(1)><script>alert(2)</script>";

    private readonly TempFolder _folder = new();

    public Store Store => field ??= Store.OpenOrCreate(_folder["trained"]);

    public Store NewsStore { get; private set; } = null!;

    public Served Trained { get; private set; } = null!;

    public Served News { get; private set; } = null!;

    public Served Relations { get; private set; } = null!;

    public Alert Firing => Store.Monitors.ReadState("watch")!.Firing.Single();

    public async ValueTask InitializeAsync()
    {
        await new World(1) { Volume = day => day == 12 ? 0 : 1 }.With(22, 22, 4, 6, 200).With(28, 29, 7, 9, 200)
            .AddToAsync(Store, 0, 29);
        foreach (var day in new[] { 20, 29 })
        {
            await new Refitter(Store, TimeProvider.System, NullLogger.Instance)
                .RunAsync(new("watch", World.Feed, new() { Components = 10 }), new(World.Day(day)), default);
        }

        var state = Store.Monitors.ReadState("watch")!;
        var alert = Firing;
        var component = alert.Component!;
        var hostile = alert with
        {
            Title = $"=1+1 {alert.Title} {Markup}",
            Evidence = [alert.Evidence[0], "javascript:alert(3)", Markup, $"https://example.org/\">{Markup}"],
            Component = component with
            {
                Senders = [component.Senders[0] with { Name = Markup }, .. component.Senders.Skip(1)],
            },
        };
        Store.Monitors.WriteState(state with { Firing = [hostile] });

        NewsStore = await Newsroom.WriteAsync(_folder["news"]);
        Trained = await Served.StartAsync(Store);
        News = await Served.StartAsync(NewsStore);
        Relations = await Served.StartAsync(await Newsroom.WriteAsync(_folder["relations"], withRelations: true));
    }

    public async ValueTask DisposeAsync()
    {
        await Trained.DisposeAsync();
        await News.DisposeAsync();
        await Relations.DisposeAsync();
        _folder.Dispose();
    }
}

[CollectionDefinition(nameof(DashboardFixture))]
public sealed class OneDashboard : ICollectionFixture<DashboardFixture>;
