using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Tests.Support;

namespace Bptf.Tests.Shared;

public sealed class CameoTests
{
    [Theory]
    [InlineData("fra", "FRA", "France")]
    [InlineData("TMP", "TLS", "Timor-Leste")]
    [InlineData("ROM", "ROU", "Romania")]
    [InlineData("MTN", "MNE", "Montenegro")]
    [InlineData("IMY", "IMN", "Isle of Man")]
    [InlineData("WSB", "PSE", "Palestine")]
    [InlineData("GZS", "PSE", "Palestine")]
    [InlineData("KSV", "XKX", "Kosovo")]
    [InlineData("Q01", "Q01", "Q01")]
    public void Actors_take_ISO_codes_and_English_names(string given, string code, string name) =>
        Assert.Equal((code, name), (Actor.Parse(given).Code, Actor.Parse(given).Name));

    [Fact]
    public void Regions_stay_and_are_marked() =>
        Assert.Equal((true, false), (Actor.Parse("EUR").IsRegion, Actor.Parse("CAF").IsRegion));

    [Theory]
    [InlineData("")]
    [InlineData("US")]
    [InlineData("840")]
    [InlineData("U-A")]
    [InlineData("ÜSA")]
    public void Other_text_is_no_actor(string text) => Assert.False(Actor.TryParse(text, out _));

    [Theory]
    [InlineData("04", 4)]
    [InlineData("040", 4)]
    [InlineData("0211", 2)]
    [InlineData("2042", 20)]
    public void A_code_keeps_its_digits_and_gives_its_root(string text, int action) =>
        Assert.Equal((text, action), (CameoCode.Parse(text).ToString(), (int)CameoCode.Parse(text).Action));

    [Theory]
    [InlineData("4")]
    [InlineData("40")]
    [InlineData("211")]
    [InlineData("000")]
    [InlineData("13y")]
    [InlineData("---")]
    [InlineData("01000")]
    public void Other_text_is_no_code(string text) => Assert.False(CameoCode.TryParse(text, out _));

    [Fact]
    public void Cell_keys_sort_as_their_text_does()
    {
        var random = new Random(1);
        Actor[] actors = [.. ActorDirectory.All.Select(listed => listed.Actor)];
        var keys = Enumerable.Range(0, 2000).Select(_ => new CellKey(
            DateOnly.FromDayNumber(700_000 + random.Next(3)),
            actors[random.Next(actors.Length)],
            actors[random.Next(actors.Length)],
            random.Next(1, 21))).ToList();
        static string Text(CellKey k) => $"{k.Date:O},{k.Sender},{k.Receiver},{Actions.Code(k.Action)}";

        Assert.Equal(keys.Select(Text).Order(StringComparer.Ordinal), keys.OrderBy(k => k.Packed).Select(Text));
    }

    [Fact]
    public void Every_actor_in_the_real_counts_has_a_name()
    {
        using var counts = new StreamReader(new System.IO.Compression.GZipStream(
            File.OpenRead(Repository.SharedData("reference/gdelt2-2025-daily-counts.csv.gz")),
            System.IO.Compression.CompressionMode.Decompress));
        var codes = counts.ReadToEnd().Trim().Split('\n').Skip(1).Select(line => line.Split(',')[1]).Distinct();

        Assert.All(codes, code => Assert.NotNull(ActorDirectory.Find(Actor.Parse(code))));
    }
}
