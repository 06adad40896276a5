using Bptf.Storage;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Bptf.Trainer.Scheduling;

namespace Bptf.Tests.Trainer;

public sealed class FeedWatchTests
{
    [Theory]
    [InlineData(5, true)]
    [InlineData(6, false)]
    public async Task A_one_off_pull_that_broke_off_holds_a_first_fit_for_six_hours(int hours, bool isHeld)
    {
        using var folder = new TempFolder();
        var store = Store.OpenOrCreate(folder.Path);
        var brokeOff = new DateTimeOffset(2025, 6, 1, 0, 0, 0, TimeSpan.Zero);
        var pull = new PullReport("gdelt1", "gdelt1", brokeOff, null, 10, 20, [], []) { Backlog = Backlog.FirstPull };
        store.Report("gdelt1", pull);
        var watch = new FeedWatch(store, "gdelt1");

        await watch.RefreshAsync(brokeOff.AddHours(hours));

        Assert.Equal(isHeld, watch.HasBacklog(isFirstFit: true));
    }
}
