using Bptf.Tests.Support;

namespace Bptf.Tests.Delivery;

public sealed class MuteCommandTests : IDisposable
{
    private readonly DeliveryRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task The_command_sets_lists_and_lifts_a_mute()
    {
        _rig.Fire("a");

        var set = await RunAsync("de", "France", "--until", "2199-01-31", "--reason", "known\u001B[2J", "--json");
        var listed = await RunAsync();
        var lifted = await RunAsync("FRA-DEU", "--lift", "--json");

        var mute = Assert.Single(set.Json.GetProperty("mutes").EnumerateArray());
        Assert.Equal("""["DEU","FRA"]""", mute.GetProperty("actors").GetRawText());
        Assert.Equal("""["a"]""", mute.GetProperty("firing").GetRawText());
        Assert.Matches(@"DEU-FRA +Germany and France +2199-01-31 +1 +known\uFFFD\[2J", listed.Output);
        Assert.Empty(lifted.Json.GetProperty("mutes").EnumerateArray());

        async Task<Outcome> RunAsync(params string[] arguments) =>
            (await BptfProcess.RunAsync(["mute", "--data", _rig.Store.Root, .. arguments])).Succeeded();
    }
}
