using System.Text;
using Bptf.Shared.Time;
using Bptf.Storage.Status;
using Bptf.Tests.Support;

namespace Bptf.Tests.Ingestor.Pulling;

public sealed class GdeltTests : PullTest
{
    [Fact]
    public async Task Through_every_passing_fault_the_counts_are_those_of_a_clean_run()
    {
        await using var mirror = Server.Elsewhere = new();
        string[] faults = ["404", "cut", "short", "html", "202", "429", "503", "500", "stall", "redirect"];
        foreach (var (day, fault) in faults.Index())
        {
            var path = Publish(new(2025, 6, day + 1));
            mirror.Files[path] = Server.Files[path];
            Server.Fail(path, fault);
        }

        var result = await PullAsync("gdelt1", "2025-06-01", "2025-06-10");

        Assert.Empty(result.Gaps);
        Assert.Equal(Enumerable.Range(1, 10), (await Store.AllCountsAsync("gdelt1")).Select(cell => (int)cell.Count));
        Assert.All(Server.Requests, request => Assert.StartsWith("Bptf/", request.Agent));
        var throttled = Server.Requests.Where(request => request.Path.Contains("20250606")).ToList();
        Assert.True(throttled[1].Time - throttled[0].Time > TimeSpan.FromSeconds(0.9), "Retry-After was not honoured.");
    }

    [Fact]
    public async Task Lasting_faults_are_told_apart_block_no_other_file_and_are_mended_by_a_later_pull()
    {
        Array.ForEach([21, 23, 24, 25, 29], day => Publish(new(2025, 6, day)));
        Server.FailAlways(Publish(new(2025, 6, 26)), "404");
        Server.FailAlways(Publish(new(2025, 6, 27)), "503");
        Server.FailAlways(Publish(new(2025, 6, 28)), "short");

        var result = await PullAsync("gdelt1", "2025-06-21", "2025-06-30");

        Assert.Equal(
            ["22 NeverPublished", "26 NeverPublished", "27 Unreachable", "28 Damaged", "30 NotThereYet"],
            result.Gaps.Select(gap => $"{gap.First[6..8]} {gap.Reason}"));
        Assert.Equal([21, 23, 24, 25, 29], Store.Coverage.Read("gdelt1").Days.Select(day => day.Day));

        Array.ForEach([22, 26, 27, 28, 30], day => Server.Fail(Publish(new(2025, 6, day))));
        var later = await PullAsync("gdelt1", "2025-06-21", "2025-06-30");

        Assert.Equal((5, 5, 0), (later.Ingested.Count, later.AlreadyDone, later.Missing));
        Assert.Equal(Enumerable.Range(21, 10), (await Store.AllCountsAsync("gdelt1")).Select(cell => (int)cell.Count));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_sound_zip_whose_listed_checksum_is_stale_can_be_accepted_visibly(bool accept)
    {
        Server.Files[Publish(new(2025, 6, 1))] = Gdelt.Zip("replaced.CSV", Gdelt.Row(1, "20250601", width: 58));
        Options.AcceptStaleChecksums = accept;

        var result = await PullAsync("gdelt1", "2025-06-01", "2025-06-01");

        Assert.Equal(accept ? 1 : 0, result.Ingested.Count);
        Assert.Contains("listed checksum", accept ? Assert.Single(result.Notices) : Assert.Single(result.Gaps).Detail);
    }

    [Fact]
    public async Task A_range_takes_yearly_monthly_and_daily_files()
    {
        await PullAsync("gdelt1", "2005-12-31", "2006-02-01");
        await PullAsync("gdelt1", "2013-03-31", "2013-04-01");

        Assert.Equal(
            ["2005.zip", "200601.zip", "200602.zip", "201303.zip", "20130401.export.CSV.zip"],
            Server.Requests.Select(request => request.Path["/events/".Length..])
                .Where(name => name.EndsWith('p')).Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task By_default_thirty_days_are_pulled_newest_first_and_a_long_downtime_is_filled()
    {
        Options.Concurrency = 1;
        new StepCalendar(StepSize.Day).Steps(new(2025, 5, 1), new(2025, 8, 31)).ToList().ForEach(day => Publish(day));

        var first = await PullAsync("gdelt1");
        Now = Now.AddDays(45);
        await PullAsync("gdelt1");

        Assert.Equal(("20250630.export.CSV.zip", 30), (first.Ingested[0].Name, first.Ingested.Count));
        Assert.Equal((75, 0), (Store.Coverage.Read("gdelt1").Days.Count, Store.Coverage.Read("gdelt1").Gaps().Count()));
    }

    [Fact]
    public async Task A_server_that_is_down_is_not_asked_for_every_file()
    {
        new StepCalendar(StepSize.Day).Steps(new(2025, 1, 1), new(2025, 6, 30)).ToList().ForEach(
            day => Server.FailAlways(Publish(day), "503"));

        var result = await PullAsync("gdelt1", "2025-01-01", "2025-06-30");

        Assert.Equal(181, result.Gaps.Where(gap => gap.Reason == GapReason.Unreachable).Sum(gap => gap.Exports));
        Assert.InRange(Server.Requests.Count, 10, 100);
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 3)]
    public async Task Quarter_hours_are_named_in_UTC_and_one_may_come_before_its_time(bool translated, int events)
    {
        (Now, Options.Gdelt2.Translated) = (new(2025, 7, 1, 9, 20, 0, TimeSpan.FromHours(9)), translated);
        string[] names = ["20250701000000.export", "20250701003000.export", "20250701000000.translation.export"];
        var lines = names.Select((name, id) =>
        {
            var zip = Server.Files[$"/gdeltv2/{name}.CSV.zip"] =
                Gdelt.Zip($"{name}.CSV", Gdelt.Row(id, "20250701", added: name[..14]));
            return $"{zip.Length} {Md5(zip)} http://elsewhere.invalid/gdeltv2/{name}.CSV.zip\n";
        }).ToList();
        Server.Files["/gdeltv2/lastupdate.txt"] =
            Encoding.UTF8.GetBytes(lines[1] + lines[1].Replace("export.CSV", "gkg.csv"));
        Server.Files["/gdeltv2/masterfilelist.txt"] =
            Encoding.UTF8.GetBytes("http://elsewhere.invalid/gdeltv2/\n" + string.Concat(lines));

        var result = await PullAsync("gdelt2", "2025-07-01", "2025-07-01");

        Assert.Equal(events, Assert.Single(await Store.AllCountsAsync("gdelt2")).Count);
        Assert.Contains(
            result.Gaps, gap => gap is { First: "20250701001500.export.CSV.zip", Reason: GapReason.NotThereYet });
    }
}
