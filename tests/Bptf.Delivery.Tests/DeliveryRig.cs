using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using Bptf.Delivery;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Storage.Mutes;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Testing;
using Microsoft.Extensions.Time.Testing;

namespace Bptf.Tests.Delivery;

internal sealed record Posted(Uri Url, Dictionary<string, string> Headers, string ContentType, byte[] Body)
{
    public JsonElement Json => JsonDocument.Parse(Body).RootElement;

    public string Id => Json.GetProperty("id").GetString()!;
}

/// <summary>A store with a journal to write to, and a network that answers as a test tells it.</summary>
internal sealed class DeliveryRig : HttpMessageHandler
{
    private readonly TempFolder _folder = new();

    public DeliveryRig(DateTimeOffset? start = null)
    {
        Store = Store.OpenOrCreate(_folder.Path);
        Time = new(start ?? DateTimeOffset.UtcNow);
    }

    public Store Store { get; }

    public FakeTimeProvider Time { get; }

    public Uri? PublicRoot { get; set; }

    public FakeLogCollector Logs { get; } = new();

    public DeliveryOptions Options { get; } =
        new() { File = "", RetryDelay = TimeSpan.Zero, ChatInterval = TimeSpan.Zero };

    public Func<Posted, HttpResponseMessage> Answer { get; set; } = _ => new(HttpStatusCode.OK);

    public ConcurrentQueue<Posted> Attempts { get; } = [];

    public ConcurrentQueue<Posted> Accepted { get; } = [];

    /// <summary>What the Slack receiver named "chat" has accepted.</summary>
    public string[] ChatTexts =>
        [.. Accepted.Where(p => p.Url.Host == "chat.invalid").Select(p => p.Json.GetProperty("text").GetString()!)];

    /// <param name="pairs">As in <c>FRA-DEU FRA-ITA</c>.</param>
    public static Alert Between(string id, string pairs) =>
        Surge(id) with { Pairs = [.. pairs.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(ActorsOf)] };

    public static Alert Surge(string id, Severity severity = Severity.Warning, string monitor = "daily")
    {
        var (day, sender, receiver) = (new DateOnly(2025, 6, 13), Actor.Parse("FRA"), Actor.Parse("DEU"));
        Loading[] top = [new("FRA", "France", 0.9, 0.8, 0.95)];
        return new()
        {
            Id = id,
            Kind = AlertKind.Surge,
            Status = AlertStatus.Firing,
            Severity = severity,
            Monitor = monitor,
            Feed = "custom",
            StepSize = StepSize.Day,
            Step = day,
            Since = day,
            Title = "France threatened Germany 40 times, against 2.5 expected, since 13 June.",
            Gini = 0.9,
            Observed = 40,
            Expected = 2.5,
            Pairs = [[sender, receiver]],
            PairCounts = [new(sender, receiver, 40, 2.5, 147)],
            Actions = ["13"],
            Series = [new(day.AddDays(-1)), new(day, 40, 2.5)],
            Component = new(7, 0.9, day, 40, top, top, top, [new(day.AddDays(-1)), new(day, 1, 0.9, 1)]),
            Evidence = ["https://news.example/a"],
            SearchPhrase = "France Germany 13 June 2025",
        };
    }

    public ReceiverOptions Add(string name, ReceiverType type = ReceiverType.Webhook) =>
        Options.Receivers[name] = new() { Type = type, Url = $"http://{name}.invalid/hook" };

    /// <param name="days">How many days after today it holds.</param>
    public Task MuteAsync(string actors, int days = 1)
    {
        var now = Time.GetUtcNow();
        var until = now.UtcDay().AddDays(days);
        var mute = new Mute { Actors = ActorsOf(actors), Created = now, Until = until, Reason = "" };
        return new MuteFile(Store).AddAsync(mute, default);
    }

    public void Fire(params IEnumerable<string> ids) => Commit(TransitionKind.Fired, [.. ids.Select(id => Surge(id))]);

    public void Commit(TransitionKind kind, params Alert[] alerts) => Store.Commit(kind, Time.GetUtcNow(), alerts);

    /// <summary>One round, as by a process that has just started.</summary>
    public async Task<IReadOnlyList<DeliveryReport>> DeliverAsync(params IAlertReceiver[] receivers)
    {
        using var logs = new LoggerFactory([new FakeLoggerProvider(Logs)]);
        using var delivery = new AlertDelivery(Store, Options, Time, logs, receivers, this, PublicRoot);
        return await delivery.DeliverPendingAsync(default);
    }

    public string[] IdsAt(string name) => [.. Accepted.Where(p => p.Url.Host == $"{name}.invalid").Select(p => p.Id)];

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var posted = new Posted(
            request.RequestUri!,
            request.Headers.ToDictionary(header => header.Key, header => header.Value.First()),
            request.Content!.Headers.ContentType!.MediaType!,
            await request.Content.ReadAsByteArrayAsync(cancellationToken));
        Attempts.Enqueue(posted);
        var response = Answer(posted);
        cancellationToken.ThrowIfCancellationRequested();
        if (response.IsSuccessStatusCode)
        {
            Accepted.Enqueue(posted);
        }

        return response;
    }

    protected override void Dispose(bool disposing)
    {
        _folder.Dispose();
        base.Dispose(disposing);
    }

    private static Actor[] ActorsOf(string codes) => Array.ConvertAll(codes.Split('-'), Actor.Parse);
}
