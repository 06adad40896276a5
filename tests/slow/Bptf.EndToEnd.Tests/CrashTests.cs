using Bptf.Aggregator;
using Bptf.Cli.Commands;
using Bptf.Delivery;
using Bptf.Ingestor;
using Bptf.Ingestor.Pulling.Ledgers;
using Bptf.Reading;
using Bptf.Shared.Counts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Shared.Transport;
using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Bptf.Trainer.Fitting.Refits;
using Bptf.Trainer.Monitors;
using Microsoft.Extensions.Logging.Abstractions;
using static Bptf.Tests.Support.StoreFilling;

namespace Bptf.Tests;

/// <summary>
/// A process that dies at each storage operation in turn, and dies again and again while it recovers.
/// </summary>
public sealed class CrashTests : IDisposable
{
    private const int RecoveryStride = 29;

    private static readonly Dictionary<string, MonitorOptions> Monitors =
        new() { ["watch"] = new() { Components = 2 } };

    private readonly TempFolder _folder = new();
    private readonly string[] _files;

    public CrashTests()
    {
        var days = Enumerable.Range(0, 10).Select(day => new DateOnly(2024, 1, 28).AddDays(day));
        _files =
        [
            _folder.Write("events.csv", "id,date,sender,receiver,action,count\nbad\n" + string.Concat(
                days.Select(
                    (day, i) => $"{i},{day:O},FRA,DEU,04,50\n{100 + i},{day:O},ITA,ESP,19,{(i == 9 ? 90 : 2)}\n"))),
            _folder.Write("cells.csv", "date,sender,receiver,action,count\n2024-02-02,ITA,FRA,04,3\n"),
        ];
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task Whichever_write_fails_the_store_opens_and_a_rerun_gives_the_right_counts_and_alerts() =>
        FailIngestingInTurnAsync(countsReads: false, diesAgain: false);

    [Fact]
    [Trait("Category", "Long")]
    public Task So_it_is_whichever_operation_fails_and_however_often_the_recovery_fails_too() =>
        FailIngestingInTurnAsync(countsReads: true, diesAgain: true);

    [Fact]
    public async Task Whichever_write_fails_a_replacement_leaves_each_month_all_old_or_all_new()
    {
        await SeedWithLedgerAsync();
        var before = await CountsByMonthAsync(Store.Open(_folder["seed"]));
        var replaced = Copy("replaced");
        await ReplaceAsync(replaced);
        var after = await CountsByMonthAsync(replaced);
        Assert.Equal([7 + (2 * 52) + 5, 6 + 3 + (4 * 52) + 140], after.Select(month => month.Sum(cell => cell.Count)));

        await FailEachInTurnAsync(ReplaceAsync, async crashed =>
        {
            var months = await CountsByMonthAsync(crashed);
            Assert.Equal(2, months.Length);
            Assert.All(months, (cells, i) => Assert.Contains(cells, new[] { before[i], after[i] }));
        });
    }

    [Theory]
    [InlineData("2024-01-30", "2024-02-02", 6)]
    [InlineData("1800-01-01", "2199-12-31", 0)]
    public async Task Whichever_write_fails_forgetting_leaves_no_covered_day_without_its_events(
        string from, string to, int daysLeft)
    {
        await SeedWithLedgerAsync();
        var before = await Store.Open(_folder["seed"]).AllCountsAsync("custom");
        Task ForgetAsync(Store store) => ForgetCommand.ForgetAsync(store, "custom", Day(from), Day(to), default);

        var outcome = await FailEachInTurnAsync(ForgetAsync, async crashed =>
        {
            var coverage = crashed.Coverage.Read("custom");
            Assert.Equal(
                before.Where(cell => coverage.Covers(cell.Key.Date)),
                (await crashed.AllCountsAsync("custom")).Where(cell => coverage.Covers(cell.Key.Date)));
        });

        Assert.Contains($"{daysLeft} days, {Math.Min(daysLeft, 1)} feeds, 0 exports", outcome);
    }

    private static async Task<CountCell[][]> CountsByMonthAsync(Store store) =>
        [.. (await store.AllCountsAsync("custom")).GroupBy(cell => cell.Key.Date.Month, (_, cells) => cells.ToArray())];

    private static async Task<bool> SurvivesAsync(Store store, Func<Store, Task> work, int operations, bool countsReads)
    {
        var disk = new FailingDisk
        {
            Syncs = false,
            Fails = (operation, _) => countsReads || operation is not ("read" or "list")
                ? Interlocked.Decrement(ref operations) < 0
                : operations < 0,
        };
        try
        {
            await work(Store.OpenOrCreate(store.Root, disk));
        }
        catch (Exception error) when (BptfException.IsExpected(error) && operations < 0)
        {
            // The next run has to cope with whatever this one left.
        }

        return operations >= 0;
    }

    private async Task FailIngestingInTurnAsync(bool countsReads, bool diesAgain)
    {
        var work = IngestAndAlertAsync;
        await SeedAsync();
        var clean = Copy("clean");
        await work(clean);
        var expected = await OutcomeAsync(clean);
        Assert.Contains("watch-20240206-ita-esp.fired", expected);

        var failed = 0;
        for (; !await SurvivesAsync(Copy("crashed"), work, failed, countsReads); failed++)
        {
            var store = Store.Open(_folder["crashed"]);
            var again = diesAgain ? failed % RecoveryStride : int.MaxValue;
            for (; !await SurvivesAsync(store, work, again, countsReads); again += RecoveryStride)
            {
                Assert.NotEmpty(Store.Open(store.Root).Feeds());
            }

            Assert.Equal(expected, await OutcomeAsync(store));
        }

        Assert.InRange(failed, countsReads ? 60 : 30, 1000);
    }

    /// <summary>
    /// After each failure the store is checked as a repair leaves it, and as doing the work again does.
    /// </summary>
    /// <returns>What the work leaves.</returns>
    private async Task<List<string>> FailEachInTurnAsync(Func<Store, Task> work, Func<Store, Task> checkRepaired)
    {
        var clean = Copy("clean");
        await work(clean);
        var expected = await OutcomeAsync(clean);

        var failed = 0;
        for (; !await SurvivesAsync(Copy("crashed"), work, failed, countsReads: false); failed++)
        {
            var repaired = Copy("repaired", from: "crashed");
            var findings = await new ShardCheck(repaired, RepairLevel.Derive).RunAsync(_ => { }, default);
            Assert.All(findings, finding => Assert.True(finding.Repaired, finding.Problem));
            await checkRepaired(repaired);

            var crashed = Store.Open(_folder["crashed"], new() { Syncs = false });
            await work(crashed);
            Assert.Equal(expected, await OutcomeAsync(crashed));
        }

        Assert.InRange(failed, 15, 1000);
        return expected;
    }

    /// <summary>One write short of a merge of segments, so that the run takes in that too.</summary>
    private async Task SeedAsync()
    {
        var store = Store.OpenOrCreate(_folder["seed"], new() { Syncs = false });
        for (var id = 0; id < 7; id++)
        {
            await store.AddAsync("custom", Event(900 + id, "2024-01-28", "FRA", "DEU", "04"));
        }
    }

    private async Task SeedWithLedgerAsync()
    {
        await SeedAsync();
        var store = Store.Open(_folder["seed"]);
        foreach (var file in _files)
        {
            await LocalPublishing.InProcessAsync(store, publisher => IngestAsync(store, publisher, file));
        }

        var entry = new LedgerEntry(1, 1, ExportState.Done)
        {
            Name = "cells.csv",
            Feed = "custom",
            Covers = [Period.OfDays(Day("2024-02-02"), Day("2024-02-02"))],
        };
        await new Ledger(store, "folder").RecordAsync([entry], default);
    }

    private Store Copy(string name, string from = "seed")
    {
        StoreCopy.Make(_folder[from], _folder[name]);
        return Store.Open(_folder[name], new() { Syncs = false });
    }

    private static Task<IngestSummary> IngestAsync(Store store, IEventPublisher publisher, params string[] files) =>
        new Ingestion(publisher, store, TimeProvider.System).IngestAsync(ExportFile.Find(files, null), null, default);

    private async Task IngestAndAlertAsync(Store store)
    {
        await LocalPublishing.InProcessAsync(store, publisher => IngestAsync(store, publisher, _files));
        await new Refitter(store, TimeProvider.System, NullLogger.Instance)
            .RunAsync(new("watch", "custom", Monitors["watch"]), new(), default);
        using var delivery = new AlertDelivery(store, new(), TimeProvider.System, NullLoggerFactory.Instance);
        await delivery.DeliverPendingAsync(default);
    }

    private async Task ReplaceAsync(Store store)
    {
        var correction = _folder.Write(
            "correction.csv",
            "id,date,sender,receiver,action,count\n2,2024-01-30,FRA,DEU,04,5\n4,2024-02-01,KEN,EGY,19,6\n");
        await LocalPublishing.ReplaceAsync(
            store, publisher => IngestAsync(store, publisher, correction), _ => true, default);
    }

    private static async Task<List<string>> OutcomeAsync(Store store)
    {
        Assert.Empty(await VerifyCommand.CheckAsync(store.Root, Monitors, RepairLevel.None, _ => { }, default));
        var days = store.Coverage.Read("custom").Days.Count;
        List<string> outcome =
        [
            .. (await store.AllCountsAsync("custom")).Select(cell => $"{cell.Key.Packed} {cell.Count}"),
            $"{days} days, {store.Feeds().Count} feeds, {new Ledger(store, "folder").Entries.Count} exports",
        ];
        if (store.Monitors.ReadState("watch") is { } state)
        {
            var delivered = File.ReadLines(store.PathOf("alerts.jsonl"));
            outcome.AddRange(store.Journal.Read(state).Select(transition => transition.MessageId));
            outcome.AddRange(delivered.Select(line => line.Split("\"source\"")[0]).Distinct());
        }

        return outcome;
    }
}
