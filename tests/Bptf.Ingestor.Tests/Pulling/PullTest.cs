using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using Bptf.Aggregator;
using Bptf.Ingestor.Pulling;
using Bptf.Storage;
using Bptf.Tests.Support;

namespace Bptf.Tests.Ingestor.Pulling;

/// <summary>An empty store whose publishers are all one stand-in.</summary>
public abstract class PullTest : IAsyncDisposable
{
    protected PullTest() => Options.Gdelt1.BaseUrl = Options.Gdelt2.BaseUrl = Options.Icews.BaseUrl = Server.Url;

    private protected TempFolder Folder { get; } = new();

    private protected StandIn Server { get; } = new();

    protected Store Store => field ??= Store.OpenOrCreate(Folder["store"]);

    protected SourcesOptions Options { get; } =
        new() { RetryDelay = TimeSpan.FromMilliseconds(1), Timeout = TimeSpan.FromSeconds(4) };

    /// <summary>The time of day that pulls see. Their timers are real.</summary>
    protected DateTimeOffset Now { get; set; } = new(2025, 7, 1, 12, 0, 0, default);

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    [SuppressMessage("Security", "CA5351", Justification = "It is what the publishers list.")]
    protected static string Md5(byte[] content) => Convert.ToHexStringLower(MD5.HashData(content));

    protected Task<PullResult> PullAsync(string feed, string? from = null, string? to = null) =>
        LocalPublishing.InProcessAsync(Store, async publisher =>
        {
            using var puller = new Puller(Store, publisher, Options, new FixedClock(Now));
            var request =
                new PullRequest(from is null ? null : StoreFilling.Day(from), to is null ? null : StoreFilling.Day(to));
            return await puller.PullAsync(feed, request, null, default);
        });

    /// <summary>Serves and lists a day's file, with as many events as the day of the month.</summary>
    protected string Publish(DateOnly day)
    {
        var (stamp, name) = ($"{day:yyyyMMdd}", $"{day:yyyyMMdd}.export.CSV.zip");
        var zip = Gdelt.Zip(
            name[..^4], string.Concat(Enumerable.Range(0, day.Day).Select(id => Gdelt.Row(id, stamp, width: 58))));
        Server.Files[$"/events/{name}"] = zip;
        foreach (var (list, line) in new[] { ("/events/filesizes", $"{zip.Length} {name}\n"), ("/events/md5sums", $"{Md5(zip)}  {name}\n") })
        {
            Server.Files[list] = [.. Server.Files.GetValueOrDefault(list, []), .. Encoding.UTF8.GetBytes(line)];
        }

        return $"/events/{name}";
    }

    private sealed class FixedClock(DateTimeOffset now) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => now;
    }
}
