using System.Text.Json;
using Bptf.Shared.Text;

namespace Bptf.Tests.Shared;

public sealed class ControlCharacterTests
{
    [Theory]
    [InlineData("a\u001B[2J\u009B\u007F\0", false, "a\uFFFD[2J\uFFFD\uFFFD\uFFFD")]
    [InlineData("\u202Eevil\u2066\u200F", false, "\uFFFDevil\uFFFD\uFFFD")]
    [InlineData("a\r\nb\tc\u2028d", false, "a b c d")]
    [InlineData("a\r\nb\tc\rd", true, "a\nb\tc d")]
    [InlineData("Côte d’Ivoire, می\u200Cخواهم, 中国", false, "Côte d’Ivoire, می\u200Cخواهم, 中国")]
    public void Controls_are_replaced_and_every_script_is_kept(string text, bool keepLines, string expected) =>
        Assert.Equal(expected, ControlCharacters.Replace(text, keepLines));

    [Fact]
    public void Json_keeps_controls_as_escapes() =>
        Assert.Equal("\"é\\u202E\\u009B\"", JsonSerializer.Serialize("é\u202E\u009B", Bptf.Shared.Json.Options));
}
