using System.Globalization;
using System.Text.RegularExpressions;

namespace Bptf.Ingestor.Pulling.Sources;

/// <summary>What the name of an ICEWS file says of the days it holds.</summary>
/// <param name="Issue">
/// For a year's file, when it was issued, as 14 digits. Null for a day's, week's or month's.
/// </param>
internal sealed partial record IcewsName(DateOnly First, DateOnly Last, string? Issue)
{
    // A weekly file carries events from well before the date in its name, and from a day or so after it.
    private const int DaysBefore = 90, DaysAfter = 7;

    /// <returns>Null for a file that holds no events, such as a codebook.</returns>
    public static IcewsName? Parse(string name)
    {
        if (Yearly().Match(name) is { Success: true } year && Day(year.Groups["year"].Value + "0101") is { } january)
        {
            return new(january, january.AddYears(1).AddDays(-1), year.Groups["issue"].Value.PadRight(14, '0'));
        }

        var groups = Periodic().Match(name).Groups;
        var start = groups["first"].Value;
        if (Day(start.Length == 6 ? start + "01" : start) is not { } first)
        {
            return null;
        }

        var last = Day(groups["last"].Value) ?? (start.Length == 6 ? first.AddMonths(1).AddDays(-1) : first);
        return new(first.AddDays(-DaysBefore), last.AddDays(DaysAfter), null);
    }

    private static DateOnly? Day(string digits) =>
        DateOnly.TryParseExact(digits, "yyyyMMdd", CultureInfo.InvariantCulture, default, out var day)
        && day.Year is > 1900 and < 2200 ? day : null;

    [GeneratedRegex(
        @"^events\.(?<year>\d{4})(\.(?<issue>\d{8,14}))?(-\d+)?(\.tab|\.tsv|\.zip)+\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Yearly();

    [GeneratedRegex(
        @"^(?<first>\d{6}|\d{8})(-thru-(?<last>\d{8}))?-icews-events(-\d+)?(\.tab|\.tsv|\.zip)+\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Periodic();
}
