using System.IO.Compression;
using Bptf.Reading;
using Bptf.Tests.Support;

namespace Bptf.Tests.Reading;

public sealed class ReadingCommandTests : ReadingTest
{
    [Fact]
    public async Task The_command_stores_nothing_in_a_dry_run_and_its_figures_add_up()
    {
        var table = Folder.Write("b.csv", "wann,sender,receiver,action,n\n2024-03-01,KEN,EGY,19,2\n2024-03-01,FRA,DEU,14,5\n");
        string[] ingest = ["ingest", table, "--columns", "date=wann", "--json", "--data", Folder["store"]];

        var dry = (await BptfProcess.RunAsync([.. ingest, "--dry-run"])).Succeeded().Json;
        var wasStored = Directory.Exists(Folder["store"]);
        await IngestAsync(Folder.Write("a.csv", "date,sender,receiver,action,count\n2024-03-01,KEN,EGY,19,9\n"));
        var real = (await BptfProcess.RunAsync(ingest)).Succeeded().Json;

        long Figure(string name) => real.GetProperty(name).GetInt64();
        Assert.Equal((false, 2), (wasStored, dry.GetProperty("firstEvents").GetArrayLength()));
        Assert.Equal("wann", real.GetProperty("readings")[0].GetProperty("columns").GetProperty("date").GetString());
        Assert.Equal((7, 9, 1, -2), (Figure("events"), Figure("replaced"), Figure("replacedCells"), Figure("gained")));
        Assert.Equal(9 - 2, (await Store.AllCountsAsync("custom")).Sum(cell => cell.Count));
    }

    [Theory]
    [InlineData("50")]
    [InlineData("20")]
    public async Task Running_out_of_memory_is_one_line(string components)
    {
        var start = BptfProcess.StartInfo(
            "fit", Folder.Write("a.tns", "1 1 1 3\n2 2 900000 1\n"), "--components", components);
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x20000000";

        var outcome = await BptfProcess.RunAsync(start);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches(@"^error: .*out of memory: .* MB.*lower --components[^\n]*\n$", outcome.Error);
    }

    [Fact]
    [Trait("Category", "Long")]
    public async Task The_month_of_real_exports_gives_the_reference_counts_once()
    {
        var exports = Repository.SharedData("exports/gdelt2-2025");
        using var reference = new StreamReader(new GZipStream(
            File.OpenRead(Repository.SharedData("reference/gdelt2-2025-daily-counts.csv.gz")),
            CompressionMode.Decompress));

        RowTally first = (await IngestAsync(exports)).Total, second = (await IngestAsync(exports)).Total;
        var trained = (await BptfProcess.RunAsync("train", "--step", "day", "--until", "2025-06-13", "--json", "--data", Store.Root)).Json;

        Assert.Equal((1_461_248, 302_835, 0), (first.Rows, first.Events, second.Events));
        Assert.Equal(
            await reference.ReadToEndAsync(), (await BptfProcess.RunAsync("counts", "--data", Store.Root)).Output);
        Assert.Equal(30, trained.GetProperty("steps").GetInt32());
        Assert.Contains(
            trained.GetProperty("alerts").EnumerateArray(), a => $"{a.GetProperty("pairs")[0]}" == """["ISR","IRN"]""");
    }
}
