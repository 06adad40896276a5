using Bptf.Shared;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;

namespace Bptf.Web.Reading;

/// <summary>
/// Reads a request's parameters. An empty one, as a form sends, is absent; a bad one is refused by name.
/// </summary>
internal static class Parameters
{
    public static Actor? Actor(string name, string? text) => string.IsNullOrWhiteSpace(text) ? null
        : Shared.Cameo.Actor.TryParse(text.Trim(), out var actor) ? actor
        : ActorDirectory.All.FirstOrDefault(one =>
            one.Name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))?.Actor
            ?? throw RequestException.Bad(name, "a code such as FRA, or a country's name");

    public static Actor RequiredActor(string name, string? text) =>
        Actor(name, text) ?? throw RequestException.Bad(name, "given");

    public static DateOnly? Date(string name, string? text) => string.IsNullOrEmpty(text) ? null
        : Days.TryParse(text, out var day) ? day
        : throw RequestException.Bad(name, "a date such as 2025-06-13");

    public static int? Number(string name, string? text) => string.IsNullOrEmpty(text) ? null
        : int.TryParse(text, out var number) && number is >= 1 and <= 1_000_000 ? number
        : throw RequestException.Bad(name, "a whole number from 1 to 1000000");

    public static T? Choice<T>(string name, string? text)
        where T : struct, Enum => string.IsNullOrEmpty(text) ? null
        : Enum.GetNames<T>().Contains(text, StringComparer.OrdinalIgnoreCase) ? Enum.Parse<T>(text, ignoreCase: true)
        : throw RequestException.Bad(
            name, $"one of {string.Join(", ", Enum.GetValues<T>().Select(value => value.Word()))}");
}
