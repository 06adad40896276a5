using Bptf.Aggregator;
using Bptf.Cli.Commands;
using Bptf.Reading;
using Bptf.Tests.Support;

namespace Bptf.Tests.Cli;

public sealed class IngestFigureTests : IngestTest
{
    private static readonly DateOnly Start = new(2025, 2, 25);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task In_any_sequence_of_commands_the_figures_are_the_change_and_a_dry_run_has_the_same(int seed)
    {
        var random = new Random(seed);
        string[] pool = [.. Enumerable.Range(0, 6).Select(number => Folder.Write($"{number}.csv", Table(random)))];
        for (var step = 0; step < 14; step++)
        {
            Folder.Write($"{random.Next(pool.Length)}.csv", Table(random));
            var before = await SumAsync();
            var told = random.Next(6) == 0
                ? await ForgetAsync(Start.AddDays(random.Next(8)), days: random.Next(3))
                : await IngestAsync(random.GetItems(pool, random.Next(1, 4)), (MergeMode)random.Next(4), before);

            Assert.Equal(told, await SumAsync() - before);
        }

        Assert.Empty(await new ShardCheck(Store, default).RunAsync(_ => { }, default));
    }

    /// <summary>Totals, a list or events with ids, on a few days about a month's end, and at times a stray.</summary>
    private static string Table(Random random)
    {
        var (hasIds, hasCounts) = (random.Next(3) == 0, random.Next(2) == 0);
        var first = random.Next(6);
        var days = Enumerable.Range(0, random.Next(4, 12)).Select(_ => first + random.Next(3)).ToList();
        days.AddRange(random.Next(2) == 0 ? [-20] : []);
        var rows = days.Select((day, id) => $"{Start.AddDays(day):O},FRA,{(random.Next(2) == 0 ? "DEU" : "ITA")},04"
            + (hasCounts ? $",{random.Next(4)}" : "") + (hasIds ? $",x{id}" : ""));
        return string.Join('\n', rows.Prepend($"date,sender,receiver,action{(hasCounts ? ",count" : "")}{(hasIds ? ",id" : "")}"));
    }

    private async Task<long> IngestAsync(string[] files, MergeMode merge, long before)
    {
        var dry = await IngestAsync(files, merge, isDryRun: true);
        Assert.Equal(before, await SumAsync());

        var real = await IngestAsync(files, merge);

        var account = real.Account;
        long[] parts = [account.Counted!.Value, account.Duplicates, account.WithinTotals, account.Conflicting];
        Assert.False(real.Summary.Failed);
        Assert.Equal(account, dry.Account);
        Assert.Equal(real.Replaced, dry.Replaced);
        Assert.Equal((account.Published, true), (parts.Sum(), parts.Min() >= 0));
        return account.Gained!.Value;
    }

    private async Task<long> ForgetAsync(DateOnly first, int days)
    {
        var survey = await new Forgetting(Store, "custom", first, first.AddDays(days)).SurveyAsync(default);

        var (events, _) = await ForgetCommand.ForgetAsync(Store, "custom", first, first.AddDays(days), default);

        Assert.Equal(survey.Events, events);
        return -events;
    }

    private async Task<long> SumAsync() => (await Store.AllCountsAsync("custom")).Sum(cell => cell.Count);
}
