using System.Text.Json;
using System.Text.RegularExpressions;
using Bptf.Tests.Support;
using DuckDB.NET.Data;

namespace Bptf.Tests.Cli;

/// <summary>The built program, as scripts see it.</summary>
public sealed class CommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_demo_finds_what_it_planted_says_that_they_are_synthetic_and_can_be_run_again()
    {
        var first = (await RunAsync("demo", "--no-serve")).Succeeded();
        var again = (await RunAsync("demo", "--json")).Succeeded().Json;

        Assert.Contains("Found 4 of the 4 planted crises.", first.Output);
        Assert.Contains("Found 2 of the 2 planted relations.", first.Output);
        Assert.Contains("synthetic", first.Output);
        Assert.Equal(
            ["critical", "critical", "info", "info"],
            Regex.Matches(first.Output, "(?m)^(critical|warning|info) ").Select(row => row.Groups[1].Value));
        var ginis = again.GetProperty("alerts").EnumerateArray()
            .Select(a => a.GetProperty("gini").GetDouble()).ToList();
        Assert.Equal(4, ginis.Count);
        Assert.Equal(ginis.OrderDescending(), ginis);
        Assert.False(File.Exists(_folder["bptf-demo/alerts.jsonl"]));
    }

    [Fact]
    public async Task Every_command_has_an_example_and_a_row_in_the_manual()
    {
        var commands = Regex.Matches(
            (await RunAsync("--help")).Output.Split("Commands:")[1].Split("Example:")[0],
            @"^  (\w+)",
            RegexOptions.Multiline);
        var manual = File.ReadAllText(Repository.PathOf("docs/commands.md"));

        Assert.Equal(17, commands.Count);
        foreach (var command in commands.Select(match => match.Groups[1].Value))
        {
            var help = (await RunAsync(command, "--help")).Succeeded().Output;
            Assert.Contains($"Example:\n  bptf {command}", help);
            Assert.Contains($"| `{command}", manual);
            Assert.All(
                Regex.Matches(help, @"^  (--[a-z-]+)", RegexOptions.Multiline),
                flag => Assert.Contains(flag.Groups[1].Value, manual));
        }
    }

    [Theory]
    [InlineData(2, "--step must be one of day, week, month", "counts --step year")]
    [InlineData(2, "'cook' is not a role", "run --role cook")]
    [InlineData(2, "add the aggregator role, or --kafka", "run --role ingestor")]
    [InlineData(2, "cannot name a feed", "ingest a.csv --feed ../up")]
    [InlineData(2, "--tolerance must be", "fit a.csv --tolerance -1")]
    [InlineData(1, "There is no store in", "alerts")]
    [InlineData(1, "none.csv: there is no such file", "fit none.csv")]
    [InlineData(1, "a.csv: The experiment needs over 25 senders", "evaluate a.csv")]
    [InlineData(1, "huge.tns: The dimensions add up to", "fit huge.tns")]
    [InlineData(1, "a.csv exists", "init --config a.csv")]
    public async Task A_mistake_gets_one_plain_message_and_its_exit_code(int code, string message, string command)
    {
        _folder.Write("a.csv", "date,sender,receiver,action\n2024-01-01,FRA,DEU,04\n");
        _folder.Write("huge.tns", "1 2000000000 1\n");

        var outcome = await RunAsync(command.Split(' '));

        Assert.Equal((code, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
    }

    [Fact]
    public async Task Standard_input_is_ingested_and_a_rejected_row_makes_the_exit_code_1()
    {
        var ingested = await BptfProcess.RunAsync(
            BptfProcess.StartInfo("ingest", "-", "--json", "--data", _folder["bptf-data"]),
            "date,sender,receiver,action\n2024-01-02,FRA,DEU,04\nnever,FRA,DEU,04\n2024-01-03,FRA,DEU,04\n");

        Assert.Equal(1, ingested.ExitCode);
        Assert.Equal(
            [1, 3, 2, 0, 1],
            new[] { "files", "rows", "events", "duplicates", "rejected" }.Select(name => ingested.Json.GetProperty(name).GetInt32()));
        Assert.Contains("standard input:3: 'never' is not a date", ingested.Error);
        Assert.Equal(
            "date,sender,receiver,action,count\n2024-01-01,FRA,DEU,04,2\n",
            (await RunAsync("counts", "--step", "week")).Output);
    }

    [Fact]
    public async Task A_fit_writes_factors_that_other_tools_read()
    {
        _folder.Write("a.tns", "1 1 1 30\n1 1 2 30\n2 3 2 50\n");

        var fit = (await RunAsync("fit", "a.tns", "--components", "2", "--restarts", "3", "--iterations", "70", "--tolerance", "0", "--out", "out", "--json")).Json;

        Assert.Equal((70, 2, "3"), (
            fit.GetProperty("iterations").GetInt32(),
            fit.GetProperty("components")[0].GetProperty("peak").GetInt32(),
            fit.GetProperty("components")[0].GetProperty("receivers")[0].GetProperty("code").GetString()));
        using var duck = new DuckDBConnection("DataSource=:memory:");
        duck.Open();
        using var query = duck.CreateCommand();
        query.CommandText = $"""
            select round(sum(p.shape - 0.1)) from '{_folder["out/mode2.parquet"]}' p join '{_folder["out/mode2.csv"]}' c
            on p.code = c.code::text and p.component = c.component and p.geometric = c.geometric
            """;
        Assert.Equal(110.0, query.ExecuteScalar());
    }

    [Fact]
    [Trait("Category", "Long")]
    public async Task The_papers_sixth_figure_comes_out_of_the_real_counts()
    {
        var counts = Repository.SharedData("counts/gdelt-2012-weekly.csv.gz");
        var found = 0;
        for (var seed = 0; seed < 5; seed++)
        {
            var components =
                (await RunAsync("fit", counts, "--seed", $"{seed}", "--json")).Json.GetProperty("components");
            found += components.EnumerateArray().Take(3)
                .Any(c => $"{c.GetProperty("peak")} {Sender(c, 0)} {Sender(c, 1)}" == "2012-08-12 ECU GBR") ? 1 : 0;
        }

        Assert.InRange(found, 4, 5);

        static JsonElement Sender(JsonElement component, int rank) =>
            component.GetProperty("senders")[rank].GetProperty("code");
    }

    private Task<Outcome> RunAsync(params string[] arguments)
    {
        var start = BptfProcess.StartInfo(arguments).With("sources.gdelt1.enabled=false");
        start.WorkingDirectory = _folder.Path;
        return BptfProcess.RunAsync(start);
    }
}
