using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Tests.Support;
using static Bptf.Tests.Support.StoreFilling;

namespace Bptf.Tests.Storage;

public sealed class StoreTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_store_of_a_newer_version_is_refused_and_left_untouched()
    {
        _folder.Write("store.json", """{"version":2,"more":[]}""");

        var error = Assert.Throws<BptfException>(() => Store.OpenOrCreate(_folder.Path));

        Assert.Contains("has format version 2, and this bptf reads up to version 1", error.Message);
        Assert.Equal([_folder["store.json"]], Directory.GetFileSystemEntries(_folder.Path));
    }

    [Fact]
    public void Opening_what_is_no_store_says_so_and_makes_none()
    {
        Assert.StartsWith("There is no store in", Assert.Throws<BptfException>(() => Store.Open(_folder["x"])).Message);
        Assert.False(Directory.Exists(_folder["x"]));
    }

    [Fact]
    public async Task A_feed_need_be_named_only_where_there_are_several()
    {
        var store = Store.OpenOrCreate(_folder.Path);
        await store.AddAsync("one", Event(1, "2020-01-01", "FRA", "DEU", "04"));
        Assert.Equal("one", store.ChooseFeed(null));

        await store.AddAsync("two", Event(1, "2020-01-01", "FRA", "DEU", "04"));
        Assert.Equal(
            "Choose a feed with --feed: one, two.",
            Assert.Throws<UsageException>(() => store.ChooseFeed(null)).Message);
        Assert.Throws<UsageException>(() => store.Counts.Months("../one"));
    }

    [Fact]
    public async Task Coverage_is_the_union_of_periods_across_years()
    {
        var store = Store.OpenOrCreate(_folder.Path);
        var noon = Day("2021-01-04").UtcStart().AddHours(12);

        await store.Coverage.AddAsync(
            "feed", [Period.OfDays(Day("2020-12-31"), Day("2021-01-01")), new(noon, noon.AddHours(3))], default);
        await store.Coverage.AddAsync("feed", [new(noon, noon.AddHours(6))], default);

        var coverage = store.Coverage.Read("feed");
        Assert.Equal([1, 1, 0.25], coverage.Days.Select(coverage.ShareOf));
        Assert.Equal([(Day("2021-01-02"), Day("2021-01-03"))], coverage.Gaps());
        Assert.Equal(noon.AddHours(6), coverage.Through);
    }

    [Theory]
    [InlineData(StepSize.Day, DayOfWeek.Monday, "2020-01-30=1 2020-02-01=2 2020-02-02=4 2020-04-01=8")]
    [InlineData(StepSize.Week, DayOfWeek.Monday, "2020-01-27=7 2020-03-30=8")]
    [InlineData(StepSize.Week, DayOfWeek.Sunday, "2020-01-26=3 2020-02-02=4 2020-03-29=8")]
    [InlineData(StepSize.Month, DayOfWeek.Monday, "2020-01-01=1 2020-02-01=6 2020-04-01=8")]
    public async Task Counts_roll_up_to_steps_that_straddle_shards(StepSize size, DayOfWeek weekStart, string expected)
    {
        var store = Store.OpenOrCreate(_folder.Path);
        string[] days = ["2020-01-30", "2020-02-01", "2020-02-02", "2020-04-01"];
        await store.AddAsync("feed", days.Select((day, i) => Event(i, day, "FRA", "DEU", "04", 1 << i)));

        var cells = await store.Counts.ReadAsync("feed", new(size, weekStart), Days.Earliest, Days.Latest)
            .SelectMany(c => c).ToListAsync();

        Assert.Equal(expected, string.Join(' ', cells.Select(cell => $"{cell.Key.Date:O}={cell.Count}")));
    }
}
