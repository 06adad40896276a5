using System.Text.Json;
using Bptf.Ingestor.Synthetic;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;
using Bptf.Tests.Support;

namespace Bptf.Benchmarks;

/// <summary>What finding the day's relations costs, and what is found, as a feed's volume grows.</summary>
internal static class RelationsCost
{
    /// <summary>About the events a day of the real month, which has two fifths of GDELT 2.0's files.</summary>
    private const int EventsPerDay = 10_000;

    private const int Days = 30;

    /// <summary>A nightly refit on real exports, beside one by the program in BENCH_BASELINE.</summary>
    public static Task NightlyAsync(string exports, string lastDay)
    {
        using var folder = new TempFolder();
        var programs = OursAndBaseline();
        var day = DateOnly.Parse(lastDay, System.Globalization.CultureInfo.InvariantCulture);
        foreach (var (index, program) in programs.Index())
        {
            Processes.Measure(new(program, ["ingest", exports, "--data", folder[$"{index}"]]));
            Train(program, folder[$"{index}"], day.AddDays(-5));
        }

        // Night by night, so that both meet the same state of the machine.
        var nights = Enumerable.Range(-4, 5)
            .Select(night => programs.Select((one, i) => Train(one, folder[$"{i}"], day.AddDays(night))).ToList())
            .OrderBy(night => night[0].Seconds / night[1].Seconds).ToList();
        var (ours, theirs) = (nights[2][0], nights[2][1]);
        var memory = nights.Max(night => night[0].PeakMegabytes) / nights.Max(night => night[1].PeakMegabytes);
        Console.WriteLine(
            $"The median night: {ours}, and {theirs} by the baseline. " +
            $"Time x{ours.Seconds / theirs.Seconds:F2}, highest peak x{memory:F2}");
        return Task.CompletedTask;
    }

    /// <summary>A back-test of totals for weeks from Sunday, in turns with the program in BENCH_BASELINE.</summary>
    public static Task BacktestAsync(string counts)
    {
        using var folder = new TempFolder();
        var programs = OursAndBaseline();
        foreach (var (index, program) in programs.Index())
        {
            Processes.Measure(new(program, ["ingest", counts, "--data", folder[$"{index}"]]));
        }

        string[] backtest = ["backtest", "--step", "week", "--week-start", "sunday", "--warmup", "12", "--data"];
        var round = Processes.Median(
            7,
            () => programs.Select((one, i) => Processes.Measure(new(one, [.. backtest, folder[$"{i}"]]))).ToList(),
            runs => runs[0].Seconds / runs[1].Seconds);
        Console.WriteLine(
            $"The median round: {round[0]}, and {round[1]} by the baseline. " +
            $"This has {round[1].Seconds / round[0].Seconds:F2} of its speed");
        return Task.CompletedTask;
    }

    public static Task VolumesAsync()
    {
        foreach (var times in (int[])[1, 3, 10])
        {
            using var folder = new TempFolder();
            var world = new SyntheticWorld(Generated.LastDay, Days, times * EventsPerDay, actors: 150)
            {
                Planted = [.. new SyntheticWorld(Generated.LastDay, Days).Planted.Select(WithDistinctArticles)],
            };
            SyntheticExports.Write(world, folder["exports"]);
            var crises = world.Planted.Where(story => story.IsCrisis).Select(crisis =>
                $"{crisis.Start.Iso()},{crisis.Actor},{string.Join('|', crisis.Others)},{crisis.Name}");
            File.WriteAllLines(folder["crises.csv"], ["date,actor,counterparts,name", .. crises]);
            Measured Run(params string[] arguments) =>
                Processes.Measure(Processes.Bptf([.. arguments, "--json", "--data", folder["store"]]));

            Run("ingest", folder["exports"], "--feed", Feeds.Synthetic);
            var backtest = JsonElement.Parse(Run("backtest", "--warmup", "7", "--crises", folder["crises.csv"]).Output);
            Run("train", "--until", Generated.LastDay.AddDays(-1).Iso());
            Console.WriteLine($"x{times}: {Describe(backtest)}; a nightly refit takes {Run("train")}");
        }

        return Task.CompletedTask;
    }

    private static string[] OursAndBaseline() =>
    [
        Processes.Bptf().FileName,
        Environment.GetEnvironmentVariable("BENCH_BASELINE")
            ?? throw new InvalidOperationException("Name the program to compare with in BENCH_BASELINE."),
    ];

    /// <summary>
    /// A planted story has a few dozen headlines, and copies count once, so its reports would not grow with the feed.
    /// An invented first word makes each article its own, and the story is made smaller to stay about as large.
    /// </summary>
    private static PlantedStory WithDistinctArticles(PlantedStory story)
    {
        const string Syllable = "{b|d|f|g|k|l|m|n|p|r|t|v}{a|e|i|o|u}";
        return story.Kind == PlantedKind.Copied ? story : story with
        {
            Headlines = [.. story.Headlines.Select(headline => $"{Syllable}{Syllable}{Syllable}x {headline}")],
            Levels = [.. story.Levels.Select(level => level / 5)],
        };
    }

    private static string Describe(JsonElement backtest)
    {
        var score = backtest.GetProperty("score");
        var critical = backtest.GetProperty("steps").EnumerateArray()
            .SelectMany(step => step.GetProperty("alerts").EnumerateArray())
            .Where(alert => alert.GetProperty("severity").ValueEquals("critical"))
            .DistinctBy(alert => alert.GetProperty("id").GetString()).Count();
        return $"{score.GetProperty("found")} crises found and {score.GetProperty("missed")} missed, " +
            $"{score.GetProperty("newAlerts")} warnings of which {critical} critical, " +
            $"{score.GetProperty("alertsPerStep").GetDouble():F2} firing a day";
    }

    private static Measured Train(string program, string store, DateOnly until) =>
        Processes.Measure(new(program, ["train", "--until", until.Iso(), "--data", store]));
}
