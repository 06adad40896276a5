using System.Net;
using Bptf.Cli.Commands;
using Bptf.Ingestor.Pulling;
using Bptf.Ingestor.Pulling.Downloads;
using Bptf.Shared.Errors;
using Bptf.Shared.Http;
using Bptf.Storage.Status;
using Bptf.Tests.Ingestor.Pulling;
using Bptf.Tests.Support;
using static Bptf.Tests.Live.LiveRig;

namespace Bptf.Tests.Live;

/// <summary>When a publisher is asked, and by which way.</summary>
public sealed class PollingTests
{
    [Fact]
    public async Task Each_file_is_fetched_once_soon_after_it_appears_and_nothing_is_asked_before_the_next_is_due()
    {
        await using var rig = await FollowingAsync();

        // As at GDELT, each file appears nine minutes before the time in its name.
        for (var end = rig.Now.AddMinutes(45); rig.Now < end; rig.Clock.Advance(TimeSpan.FromSeconds(5)))
        {
            rig.News.PublishUpTo(rig.Now.AddMinutes(9));
            await rig.PullIfDueAsync();
            var overdue = rig.News.SlotAt(rig.Now.AddMinutes(9).AddSeconds(-20));
            Assert.True(rig.Store.Coverage.Read("gdelt2").CoversTime(overdue), $"{overdue} is late at {rig.Now}.");
        }

        Assert.Equal(3, rig.Server.Requests.Count(request => request.Path.EndsWith('p')));
        Assert.InRange(rig.Server.Requests.Count, 50, 3 * 21);
    }

    [Theory]
    [InlineData(null, 220)]
    [InlineData("503", 35)]
    public void A_publisher_that_is_silent_or_failing_is_asked_ever_less_often(string? fault, int mostLooks)
    {
        var timetable = new PullTimetable(TimeSpan.FromMinutes(15), Start);
        var outcome = new PullOutcome { NextExportDue = Start, Error = fault, Unanswered = fault is not null };

        List<DateTimeOffset> looks = [];
        for (var now = Start; now < Start.AddHours(5); now = timetable.Next)
        {
            looks.Add(now);
            timetable.Record(timetable.RequestAt(now).Effort, outcome, now, now);
        }

        Assert.InRange(looks.Count, 20, mostLooks);
        Assert.Equal(4, looks.Count(look => look >= Start.AddHours(4)));
    }

    [Fact]
    public async Task A_server_that_asks_to_be_left_alone_is()
    {
        await using var rig = await FollowingAsync();
        rig.Server.RetryAfter = "600";
        rig.Server.Fault = _ => "429";

        rig.Clock.Advance(TimeSpan.FromSeconds(20));
        await rig.PullIfDueAsync();

        Assert.Equal(rig.Now.AddMinutes(10), rig.Pull.NextPull);
    }

    [Fact]
    public async Task A_mirror_without_lists_is_asked_for_the_file_that_is_due()
    {
        await using var rig = await FollowingAsync();
        rig.Server.Fault = path => path.EndsWith(".txt", StringComparison.Ordinal) ? "404" : null;
        rig.News.PublishUpTo(Start.AddMinutes(15));

        rig.Clock.Advance(TimeSpan.FromSeconds(20));
        await rig.PullIfDueAsync();

        Assert.True(rig.Store.Coverage.Read("gdelt2").CoversTime(Start.AddMinutes(15)));
    }

    [Fact]
    public async Task A_quarter_hour_that_is_stuck_is_given_up_so_that_the_next_can_come()
    {
        await using var rig = await FollowingAsync();
        rig.Sources.Timeout = TimeSpan.FromSeconds(10);
        rig.Sources.Retries = 20;
        rig.Server.Fault = path => path.Contains("121500") ? "stall" : null;
        rig.Clock.Advance(TimeSpan.FromMinutes(15));
        rig.News.PublishUpTo(rig.Now);

        var pulling = rig.PullIfDueAsync();
        await Wait.UntilAsync(() => rig.Server.Requests.Any(request => request.Path.Contains("121500")));
        await Wait.UntilAsync(() =>
        {
            rig.Clock.Advance(TimeSpan.FromSeconds(10));
            return pulling.IsCompleted;
        });

        Assert.Contains("it had not come after 30 s", rig.Pull.Trouble());
        Assert.Equal(0, rig.Pull.Pending);
    }

    [Theory]
    [InlineData("http", "the server answered 407 through the proxy {0}")]
    [InlineData("https", "the proxy {0} answered 407")]
    public async Task A_failure_names_the_proxy_without_its_password(string scheme, string cause)
    {
        await using var rig = new LiveRig();
        rig.Proxy = new(new WebProxy(rig.Server.Url.Replace("//", "//user:secret@")));
        rig.Sources.Gdelt1.BaseUrl = $"{scheme}://publisher.invalid";
        rig.Sources.Gdelt1.Days = 1;
        rig.Server.Fault = _ => "407";

        await rig.PullIfDueAsync();

        Assert.Equal(cause.Replace("{0}", rig.Server.Url), rig.Pull.Error);
    }

    [Theory]
    [InlineData("http://127.0.0.1:9/", null)]
    [InlineData("http://127.8.9.1/", null)]
    [InlineData("https://LOCALHOST/", null)]
    [InlineData("http://[::1]:9/", null)]
    [InlineData("http://hooks.localhost/", null)]
    [InlineData("http://localhost.example/", "http://proxy.invalid:3128")]
    public void Loopback_never_goes_through_a_proxy(string url, string? proxy) =>
        Assert.Equal(proxy, new Proxy(new WebProxy("http://user:secret@proxy.invalid:3128")).NameFor(new(url)));

    [Fact]
    public async Task Only_GDELTs_own_address_falls_back_from_HTTPS_and_says_so()
    {
        await using var server = new StandIn();
        server.Files["/list"] = [1, 2, 3];
        using var folder = new TempFolder();
        using var connection = new PublisherConnection(new(new WebProxy()));
        var transfer =
            new Transfer(connection, new WithoutTls(server.Url), TimeSpan.FromMinutes(1), TimeProvider.System);

        var received = await transfer.RunAsync("list", null, folder["list"], default);

        Assert.Equal(3, received.Size);
        Assert.Contains("(no TLS connection to the server could be made)", transfer.Notice);
        Assert.StartsWith("https://", new GdeltOptions().BaseUrl);
        Assert.StartsWith("http://", new GdeltOptions().FallbackUrl);
        Assert.Null(new GdeltOptions { BaseUrl = "https://mirror.example" }.FallbackUrl);
    }

    [Fact]
    public void A_feed_on_the_command_line_is_the_only_publisher_followed()
    {
        var sources = new SourcesOptions();

        RunCommand.Follow(sources, "gdelt2", "http://127.0.0.1:9");

        Assert.Equal(
            (false, true, "http://127.0.0.1:9"),
            (sources.Gdelt1.Enabled, sources.Gdelt2.Enabled, sources.Gdelt2.BaseUrl));
        Assert.Throws<UsageException>(() => RunCommand.Follow(sources, "custom", null));
    }

    private static async Task<LiveRig> FollowingAsync()
    {
        var rig = new LiveRig("gdelt2");
        rig.Sources.Gdelt2.Days = 0;
        await rig.PullIfDueAsync();
        rig.Server.Requests.Clear();
        return rig;
    }

    /// <summary>A publisher whose server does not speak TLS.</summary>
    private sealed class WithoutTls(string url) : PublisherOptions(url.Replace("http:", "https:"), TimeSpan.Zero)
    {
        internal override string FallbackUrl => url;
    }
}
