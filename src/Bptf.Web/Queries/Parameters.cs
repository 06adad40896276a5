using Bptf.Shared;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;

namespace Bptf.Web.Queries;

/// <summary>
/// Reads a request's parameters. An empty one, as a form sends, is absent; a bad one is refused by name.
/// </summary>
internal static class Parameters
{
    private const int LargestNumber = 1_000_000;
    private const int LongestSearch = 200;

    public static Actor? Actor(string name, string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        if (Shared.Cameo.Actor.TryParse(text.Trim(), out var actor))
        {
            return actor;
        }

        var named = ActorDirectory.All.FirstOrDefault(
            listed => listed.Name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase));
        return named?.Actor ?? throw RequestException.Bad(name, "a code such as FRA, or a country's name");
    }

    public static Actor RequiredActor(string name, string? text) =>
        Actor(name, text) ?? throw RequestException.Bad(name, "given");

    public static DateOnly? Date(string name, string? text)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        return Days.TryParse(text, out var day) ? day : throw RequestException.Bad(name, "a date such as 2025-06-13");
    }

    public static int? Number(string name, string? text, int largest = LargestNumber)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        var isValid = int.TryParse(text, out var number) && number >= 1 && number <= largest;
        return isValid ? number : throw RequestException.Bad(name, $"a whole number from 1 to {largest}");
    }

    public static int? ComponentId(string? text) => Number("id", text, int.MaxValue);

    public static string? Words(string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        return text.Length <= LongestSearch
            ? text.Trim()
            : throw RequestException.Bad("words", $"at most {LongestSearch} characters");
    }

    public static T? Choice<T>(string name, string? text)
        where T : struct, Enum
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        var words = Enum.GetValues<T>().Select(value => value.Word()).ToList();
        return words.Contains(text, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(text, ignoreCase: true)
            : throw RequestException.Bad(name, $"one of {string.Join(", ", words)}");
    }
}
