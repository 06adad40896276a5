using System.Text;
using System.Text.Json;
using Bptf.Storage.Status;
using Bptf.Tests.Support;

namespace Bptf.Tests.Ingestor.Pulling;

public sealed class IcewsTests : PullTest
{
    private const string Dataset = "/api/datasets/:persistentId/?persistentId=doi:10.7910/DVN/28075";

    private readonly List<object> _files = [];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_archive_is_pulled_through_its_faults_and_odd_names_and_the_token_stays_home(bool paged)
    {
        await using var storage = Server.Elsewhere = new();
        Options.Icews.Token = "a-token";
        Server.Fail(Publish(1, "events.1995.20150313082510.tab.zip", "1995-03-01"), "202", "html");
        Server.Fail(Publish(2, "events.2014.20160121105408.tab", "2014-03-01"), "short", "503");
        Publish(3, "events.2015.20170206133646.tab", "2015-03-01", ingested: true);
        Publish(4, "events.2017.20180710093300.tab.zip", "2017-03-01");
        Publish(5, "Events.2017.20201006.tab.zip", "2017-03-02");
        Publish(6, "20190309-icews-events.zip", "2019-03-08");
        var twin = Publish(7, "20190309-icews-events.zip", "2019-03-09");
        Publish(8, "changes.txt", "2000-01-01");
        storage.Files[twin] = Server.Files[twin];
        Server.Fail(twin, "redirect");
        List(paged);

        var result = await PullAsync("icews");

        Assert.Empty(result.Gaps);
        Assert.Equal(
            ["1995-03-01", "2014-03-01", "2015-03-01", "2017-03-02", "2019-03-08", "2019-03-09"],
            (await Store.AllCountsAsync("icews")).Select(cell => $"{cell.Key.Date:O}"));
        Assert.Contains(result.Notices, notice => notice.Contains("forbid commercial use"));
        Assert.Equal(("a-token", ""), (Server.Requests.First().Token, Assert.Single(storage.Requests).Token));
        Assert.Equal(6, (await PullAsync("icews")).AlreadyDone);
        Assert.False(Assert.Single((await new StatusReader(Store, TimeProvider.System).ReadAsync()).Feeds).Stale);
    }

    [Theory]
    [InlineData("202", "a firewall's challenge")]
    [InlineData("guestbook", "a guestbook")]
    public async Task A_file_that_only_a_browser_can_fetch_is_a_gap_that_says_so(string fault, string cause)
    {
        Server.FailAlways(Publish(1, "events.1995.20150313082510.tab.zip", "1995-03-01"), fault);
        Publish(2, "events.1996.20150313082528.tab.zip", "1996-03-01");
        List(paged: false);

        var result = await PullAsync("icews");

        Assert.Matches($"{cause}.*bptf ingest", Assert.Single(result.Gaps).Detail);
        Assert.Single(result.Ingested);
    }

    [Theory]
    [InlineData("icews-listing-2019-06.tsv")]
    [InlineData("icews-listing-2020-10.tsv")]
    public void Every_file_of_events_in_a_real_listing_is_known_by_its_name(string listing)
    {
        var names = File.ReadLines(Repository.SharedData("lists/" + listing)).SelectMany(line => line.Split('\t'))
            .Where(cell => cell.Contains("events", StringComparison.OrdinalIgnoreCase)
                && !cell.Contains(' ') && !cell.EndsWith('f')).ToList();

        Assert.InRange(names.Count, 20, 2000);
        Assert.All(names, name => Assert.NotNull(Bptf.Ingestor.Pulling.Sources.IcewsName.Parse(name)));
    }

    private string Publish(int id, string name, string date, bool ingested = false)
    {
        var rows = $"Event ID\tEvent Date\tSource Country\tCAMEO Code\tTarget Country\n{id}\t{date}\tMali\t040\tChad\n";
        var content = name.EndsWith('p') ? Gdelt.Zip("events.tab", rows) : Encoding.UTF8.GetBytes(rows);
        var path = $"/api/access/datafile/{id}{(ingested ? "?format=original" : "")}";
        Server.Files[path] = content;
        _files.Add(new
        {
            label = name,
            dataFile = new
            {
                id,
                filename = name,
                filesize = content.Length + (ingested ? 9 : 0),
                md5 = Md5(content),
                originalFileFormat = ingested ? "text/tsv" : null,
                originalFileSize = ingested ? content.Length : (int?)null,
            },
        });
        return path;
    }

    private void List(bool paged)
    {
        Server.Files[Dataset] = JsonSerializer.SerializeToUtf8Bytes(
            new { data = new { id = 42, latestVersion = new { files = paged ? null : _files } } });
        foreach (var (number, page) in _files.Chunk(3).Index())
        {
            Server.Files[$"/api/datasets/42/versions/:latest-published/files?limit=1000&offset={3 * number}"] =
                JsonSerializer.SerializeToUtf8Bytes(new { totalCount = _files.Count, data = page });
        }
    }
}
