using Bptf.Cli.Commands;

namespace Bptf.Tests.Cli;

public sealed class MuteTargetTests
{
    [Theory]
    [InlineData("UK,uae", "GBR ARE")]
    [InlineData("Guinea-Bissau", "GNB")]
    [InlineData("South Korea/PRK", "KOR PRK")]
    [InlineData("us-ir", "USA IRN")]
    [InlineData("X01", "X01")]
    public void Countries_are_named_as_people_type_them(string typed, string codes) =>
        Assert.Equal(codes, string.Join(' ', MuteTarget.Parse([typed])));
}
