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
}
