using Bptf.Aggregator;
using Bptf.Cli.Commands;
using Bptf.Ingestor.Pulling.Ledgers;
using Bptf.Ingestor.Pulling.Sources;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using static Bptf.Tests.Support.StoreFilling;

namespace Bptf.Tests.Cli;

/// <summary>Forgetting days and replacing them. CrashTests interrupts both.</summary>
public sealed class RemovalTests : IDisposable
{
    private static readonly CameoEvent[] Events =
    [
        Event(1, "2025-05-31", "RUS", "UKR", "19", 1),
        Event(2, "2025-06-02", "RUS", "UKR", "19", 20),
        Event(null, "2025-06-02", "USA", "IRN", "19", 300),
        Event(3, "2025-06-30", "IND", "PAK", "13", 4000),
    ];

    private readonly TempFolder _folder = new();
    private readonly Store _store;

    public RemovalTests() => _store = Store.OpenOrCreate(_folder.Path, new() { Syncs = false });

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("2025-06-02", 320)]
    [InlineData("2025-06-30", 4320)]
    public async Task A_writer_that_runs_meanwhile_counts_forgotten_events_when_they_come_again(string to, long gone)
    {
        var running = new ShardWriter(_store);
        await running.StoreAsync([new("mine", Events)], default);

        Assert.Equal(gone, (await ForgetAsync("mine", "2025-06-01", to)).Events);
        var again = await running.StoreAndAccountAsync([new("mine", Events)], default);

        Assert.Equal(gone, again[0].Added);
        Assert.Equal(4321, await SumAsync("mine"));
    }

    [Fact]
    public async Task Forgetting_some_days_loses_nothing_that_others_write_to_the_rest_of_the_month()
    {
        var running = new ShardWriter(_store);
        var writing = Task.Run(async () =>
        {
            for (var id = 0; id < 40; id++)
            {
                CameoEvent[] both = [Events[1] with { Id = id }, Events[3] with { Id = id }];
                await running.StoreAsync([new("mine", both)], default);
            }
        });

        for (var round = 0; round < 10; round++)
        {
            await ForgetAsync("mine", "2025-06-01", "2025-06-15");
        }

        await writing;
        await ForgetAsync("mine", "2025-06-01", "2025-06-15");
        Assert.Equal(40 * 4000, await SumAsync("mine"));
    }

    [Fact]
    public async Task The_exports_of_forgotten_days_are_wanted_again_and_no_others()
    {
        var first = ExportSeries.Gdelt2.NumberAt(Day("2025-06-01").UtcStart());
        var done = Enumerable.Range(0, 3 * 96).Select(slot => new LedgerEntry(first + slot, first + slot, default));
        await new Ledger(_store, "gdelt2").RecordAsync([.. done], default);

        Assert.Equal(96, (await ForgetAsync("gdelt2", "2025-06-02", "2025-06-02")).LedgerEntries);

        var wanted = new Ledger(_store, "gdelt2").Wanted(first, first + (3 * 96) - 1, _ => false);
        Assert.Equal(Enumerable.Range(96, 96).Select(slot => first + slot), wanted);
    }

    [Fact]
    public async Task Watched_files_that_overlap_a_forgotten_one_are_read_again_with_it()
    {
        static LedgerEntry Watched(int number, string feed, int first, int last) =>
            new(number, number, ExportState.Done)
            {
                Name = $"{number}.csv",
                Feed = feed,
                Covers = [Period.OfDays(new(2025, 6, first), new(2025, 6, last))],
            };

        LedgerEntry[] overlapping = [Watched(1, "own", 1, 5), Watched(2, "own", 5, 8), Watched(3, "own", 8, 9)];
        LedgerEntry[] apart = [Watched(4, "own", 10, 11), Watched(5, "other", 1, 9)];
        await new Ledger(_store, "folder").RecordAsync([.. overlapping, .. apart], default);
        using var forgetting = new LedgerForgetting(_store, "own", Day("2025-06-02"), Day("2025-06-02"));

        Assert.Equal(["1.csv", "2.csv", "3.csv"], forgetting.Survey().WatchedFiles);
        Assert.Equal(3, await forgetting.RunAsync(default));
        Assert.Equal(["4.csv", "5.csv"], new Ledger(_store, "folder").Entries.Select(entry => entry.Name));
    }

    [Fact]
    public async Task Nothing_is_forgotten_while_the_service_pulls()
    {
        await _store.AddAsync("gdelt2", Events);
        await new Ledger(_store, "gdelt2").RecordAsync([new(1, 1, ExportState.NeverPublished)], default);
        using var pulling = _store.TryLock("gdelt2.pull");
        _store.LeasePatience = TimeSpan.Zero;

        await Assert.ThrowsAsync<BptfException>(() => ForgetAsync("gdelt2", "2025-06-02", "2025-06-02"));

        Assert.Equal(4321, await SumAsync("gdelt2"));
    }

    [Fact]
    public async Task A_replacement_leaves_exactly_its_events_on_its_days_and_adds_its_late_reports()
    {
        await _store.AddAsync("mine", Events);
        CameoEvent[] corrected = [Events[1] with { Count = 9 }, Events[0], Events[0] with { Id = 8, Count = 2 }];

        var replaced = await ReplaceAsync(corrected, Period.OfDays(Day("2025-06-02"), Day("2025-06-03")), true);

        var expected = new ReplacedDays("mine", Day("2025-06-02"), Day("2025-06-03"), 2, Removed: 320, Added: 9);
        Assert.Equal([expected with { OtherDays = new() { Added = 2, Duplicates = 1 } }], replaced);
        Assert.Equal(4321 - 320 + 11, await SumAsync("mine"));
        Assert.True(_store.Coverage.Read("mine").Covers(Day("2025-06-03")));
        Assert.Empty(Directory.GetFileSystemEntries(_store.Staging));
    }

    [Fact]
    public async Task Files_that_were_not_read_whole_or_cover_part_of_a_day_replace_nothing()
    {
        await _store.AddAsync("mine", Events);
        var day = Period.OfDays(Day("2025-06-02"), Day("2025-06-02"));

        Assert.Null(await ReplaceAsync([Events[1]], day, isWhole: false));
        var refusal = await Assert.ThrowsAsync<BptfException>(
            () => ReplaceAsync([Events[1]], day with { To = day.From.AddHours(1) }, isWhole: true));

        Assert.Contains("only part of what mine holds of 2025-06-02", refusal.Message);
        Assert.Equal(4321, await SumAsync("mine"));
    }

    private Task<(long Events, long LedgerEntries)> ForgetAsync(string feed, string from, string to) =>
        ForgetCommand.ForgetAsync(_store, feed, Day(from), Day(to), default);

    private async Task<IReadOnlyList<ReplacedDays>?> ReplaceAsync(CameoEvent[] events, Period covers, bool isWhole)
    {
        var (_, replaced) = await LocalPublishing.ReplaceAsync(
            _store,
            async publisher =>
            {
                var export = publisher.Begin("mine", "correction");
                await export.WriteAsync(events, default);
                var done = export.CompleteAsync([covers], default);
                publisher.Flush();
                return await done;
            },
            _ => isWhole,
            default);
        return replaced;
    }

    private async Task<long> SumAsync(string feed)
    {
        Assert.Empty(await new ShardCheck(_store, RepairLevel.None).RunAsync(_ => { }, default));
        return (await _store.AllCountsAsync(feed)).Sum(cell => cell.Count);
    }
}
