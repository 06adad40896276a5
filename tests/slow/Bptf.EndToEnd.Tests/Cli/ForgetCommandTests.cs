using Bptf.Shared.Cameo;
using Bptf.Storage;
using Bptf.Tests.Support;
using static Bptf.Tests.Support.StoreFilling;

namespace Bptf.Tests.Cli;

public sealed class ForgetCommandTests
{
    private static readonly CameoEvent[] Events =
    [
        Event(1, "2025-05-31", "RUS", "UKR", "19", 1),
        Event(2, "2025-06-02", "RUS", "UKR", "19", 20),
        Event(null, "2025-06-02", "USA", "IRN", "19", 300),
        Event(3, "2025-06-30", "IND", "PAK", "13", 4000),
    ];

    [Fact]
    public async Task Forget_says_how_many_and_removes_them_only_when_told_to()
    {
        using var folder = new TempFolder();
        var store = Store.OpenOrCreate(folder.Path);
        await store.AddAsync("mine", Events);
        await store.AddAsync("other", Events);
        string[] forget = ["forget", "--feed", "mine", "--to", "2025-06-02", "--data", folder.Path];

        var asked = await BptfProcess.RunAsync(forget);
        Assert.Equal(1, asked.ExitCode);
        Assert.Contains("321 events on 2 days (2025-05-31 to 2025-06-02)", asked.Output);
        Assert.Contains("--yes", asked.Error);
        Assert.Equal(4321, await SumAsync("mine"));

        var done = (await BptfProcess.RunAsync([.. forget, "--yes", "--json"])).Succeeded().Json;
        Assert.Equal((321, true), (done.GetProperty("events").GetInt32(), done.GetProperty("forgotten").GetBoolean()));
        Assert.Equal((4000, 4321), (await SumAsync("mine"), await SumAsync("other")));
        Assert.Equal([Day("2025-06-30")], store.Coverage.Read("mine").Days);

        async Task<long> SumAsync(string feed) => (await store.AllCountsAsync(feed)).Sum(cell => cell.Count);
    }
}
