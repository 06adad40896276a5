using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Bptf.Reading.Columns;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Formats;

/// <summary>
/// Reads JSON as a table whose columns are the keys of all its objects. These may stand one on each line, or in an
/// array, which may itself be under one key.
/// </summary>
internal static partial class JsonRows
{
    /// <summary>The range of milliseconds since 1970 that is taken for a time: 1973 to 2191.</summary>
    private const long LeastMilliseconds = 100_000_000_000;
    private const long MostMilliseconds = 7_000_000_000_000;

    private static readonly string[] TimeWords = ["date", "day", "time", "week", "month", "period"];

    private static readonly JsonSerializerOptions Lenient = new() { AllowTrailingCommas = true };

    /// <returns>Null where the text is not JSON.</returns>
    public static TextSource? Convert(TextSource text, TextConverter converter)
    {
        using var lines = LineReader.Open(text);
        var head = lines.Head.TrimStart("\uFEFF \t\r\n"u8);
        var isArray = head is [(byte)'[', .. var rest] && rest.TrimStart(" \t\r\n"u8) is [(byte)'{', ..];
        var isDocument = isArray || (head is [(byte)'{', ..] && StartsWithAList(text));
        if (!isDocument && !(head is [(byte)'{' or (byte)'#', ..] && HasALineOfJson(lines)))
        {
            return null;
        }

        var rows = Rows(text.Name, isDocument ? ObjectsInArrays(text, isArray) : ObjectsOnLines(text));
        var table = converter.Convert(text.Name, isDocument ? "JSON" : TextSource.JsonLines, rows);
        return table with { FirstLine = 0, IsOptional = text.IsOptional };
    }

    private static bool HasALineOfJson(LineReader lines)
    {
        while (lines.Next() && lines.Number < FileLimits.TitleRows)
        {
            if (Parse(lines.Line) is not null)
            {
                return true;
            }
        }

        return false;
    }

    private static bool StartsWithAList(TextSource text)
    {
        try
        {
            return Values(text, inArray: false).Take(1).Any(first => ListIn(first) is not null);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>The one list of objects in an object, unless that object is an event itself.</summary>
    private static JsonElement? ListIn(JsonElement wrapper)
    {
        var lists = wrapper.EnumerateObject().Select(property => property.Value).Where(value =>
            value.ValueKind == JsonValueKind.Array && value.GetArrayLength() > 0
            && value[0].ValueKind == JsonValueKind.Object).ToList();
        var keys = new Header(Flatten(wrapper).Select(value => value.Key));
        return lists is [var list] && LayoutChoice.Lacks(keys, NamedColumns.Parse(null)).Count > 1 ? list : null;
    }

    private static IEnumerable<JsonElement> Values(TextSource text, bool inArray)
    {
        using var stream = LineReader.OpenAsUtf8(text);
        var values = JsonSerializer.DeserializeAsyncEnumerable<JsonElement>(stream, topLevelValues: !inArray, Lenient);
        foreach (var value in values.ToBlockingEnumerable())
        {
            yield return value;
        }
    }

    private static IEnumerable<Entry> ObjectsInArrays(TextSource text, bool isArray) => Values(text, isArray)
        .SelectMany(value => !isArray && ListIn(value) is { } list ? [.. list.EnumerateArray()] : new[] { value })
        .Select(value => new Entry(Flatten(value), ""));

    private static IEnumerable<Entry> ObjectsOnLines(TextSource text)
    {
        using var lines = LineReader.Open(text);
        while (lines.Next())
        {
            yield return Parse(lines.Line) is { } values ? new(values, "") : new(null, Field.Decode(lines.Line));
        }
    }

    // Writers leave out the keys of missing values, so any object may bring a new one.
    private static IEnumerable<string[]> Rows(string name, IEnumerable<Entry> entries)
    {
        var columns = new OrderedDictionary<string, int>();
        foreach (var (key, _) in entries.SelectMany(entry => entry.Values ?? []))
        {
            if (columns.TryAdd(key, columns.Count) && columns.Count > FileLimits.Columns)
            {
                throw new InputException(name, null, $"it has more than the limit of {FileLimits.Columns:N0} keys");
            }
        }

        yield return [.. columns.Keys];
        var row = new string[columns.Count];
        foreach (var (values, otherText) in entries)
        {
            Array.Fill(row, "");
            values?.ForEach(value => row[columns[value.Key]] = value.Value);

            // The table reader rejects a row of one field, unless it is blank.
            yield return values is null ? [otherText] : row;
        }
    }

    /// <returns>The line's keys and values, or null where it is not one object.</returns>
    private static List<(string Key, string Value)>? Parse(ArraySegment<byte> line)
    {
        if (line.AsSpan().Trim(" \t"u8) is not [(byte)'{', .., (byte)'}'])
        {
            return null;
        }

        try
        {
            using var document = Utf8.IsValid(line) && line.AsSpan().IndexOf("NaN"u8) < 0
                ? JsonDocument.Parse(line)
                : JsonDocument.Parse(NotANumber().Replace(Field.Text(line), "null"));
            return Flatten(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static List<(string Key, string Value)> Flatten(JsonElement parent, string prefix = "") =>
    [
        .. parent.EnumerateObject().SelectMany(property => property.Value.ValueKind == JsonValueKind.Object
            ? Flatten(property.Value, $"{prefix}{property.Name}.")
            : [(prefix + property.Name, Spell(prefix + property.Name, property.Value))]),
    ];

    private static string Spell(string key, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Null => "",
        JsonValueKind.String => value.GetString()!,
        JsonValueKind.Number when value.TryGetInt64(out var number) && IsMilliseconds(key, number) =>
            TextConverter.Spell(DateTime.UnixEpoch.AddMilliseconds(number)),
        _ => value.GetRawText(),
    };

    // Python writes a missing number so, although JSON has no such word.
    [GeneratedRegex(@"(?<=(?<!\\)"": ?)NaN(?= ?[,}])")]
    private static partial Regex NotANumber();

    // pandas writes dates as milliseconds since 1970, unless it is told otherwise.
    private static bool IsMilliseconds(string key, long number)
    {
        var mayBeDigitsOfATime = number is >= 1800_00_00_00_00 and < 2200_00_00_00_00 && number % 86_400_000 != 0;
        return number is >= LeastMilliseconds and < MostMilliseconds && !mayBeDigitsOfATime
            && Array.Exists(TimeWords, word => key.Contains(word, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>An object's keys and values, or else the text that stands in its place.</summary>
    private sealed record Entry(List<(string Key, string Value)>? Values, string OtherText);
}
