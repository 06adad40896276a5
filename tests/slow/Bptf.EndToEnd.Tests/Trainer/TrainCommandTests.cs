using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Tests.Support;

namespace Bptf.Tests.Trainer;

public sealed class TrainCommandTests
{
    [Fact]
    public async Task Weekly_totals_are_fitted_by_the_week_without_being_asked()
    {
        using var folder = new TempFolder();
        var quiet =
            from week in Enumerable.Range(0, 10)
            let day = World.Day(7 * week).Iso()
            from cell in new[] { ("FRA", "DEU", "04", 20), ("USA", "CHN", "11", 10), ("KEN", "EGY", "11", 2) }
            select StoreFilling.Event(null, day, cell.Item1, cell.Item2, cell.Item3, cell.Item4);
        var clash =
            from code in new[] { "13", "18", "19" }
            from pair in new[] { ("KEN", "EGY"), ("EGY", "KEN") }
            select StoreFilling.Event(null, World.Day(63).Iso(), pair.Item1, pair.Item2, code, 40);
        await Store.OpenOrCreate(folder.Path).AddAsync(World.Feed, quiet.Concat(clash));

        var trained = await BptfProcess.RunAsync("train", "--data", folder.Path);

        Assert.Contains("in the week of 4 March 2024", trained.Succeeded().Output);
    }

    [Fact]
    public async Task Train_raises_a_stale_feed_once_and_retires_other_monitors_only_by_a_settings_file()
    {
        using var folder = new TempFolder();
        var store = Store.OpenOrCreate(folder["store"]);
        await new World(6).With(19, 19, 7, 9, 200).AddToAsync(store, 0, 19);
        File.WriteAllText(folder["desk.json"], """{ "monitors": { "desk": { "components": 5 } } }""");
        File.WriteAllText(folder["none.json"], "{}");
        async Task<List<string>> DeskAfterAsync(params string[] flags)
        {
            (await BptfProcess.RunAsync(["train", "--data", store.Root, .. flags])).Succeeded();
            return [.. store.Journal.Read(store.Monitors.ReadState("desk")!).Where(t => !t.Alert.Hindsight).Select(t => $"{t.Alert.Kind} {t.Kind}")];
        }

        var first = await DeskAfterAsync("--config", folder["desk.json"]);

        Assert.Equal(["Surge Fired", "StaleFeed Fired"], first);
        Assert.Equal(first, await DeskAfterAsync("--config", folder["desk.json"]));
        Assert.Equal(first, await DeskAfterAsync());
        Assert.Contains("Surge Resolved", await DeskAfterAsync("--config", folder["none.json"]));
    }
}
