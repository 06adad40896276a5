using System.Globalization;
using System.Text.RegularExpressions;
using Bptf.Reading.Text;
using Bptf.Shared.Time;

namespace Bptf.Reading.Fields;

/// <summary>A date as it was written, which may be read day first, month first, or both.</summary>
/// <param name="Mark">The mark between the numbers, where the year comes last.</param>
/// <param name="IsPadded">Whether such a date has a leading zero.</param>
internal readonly partial record struct DateSpelling(DateOnly? DayFirst, DateOnly? MonthFirst, char Mark, bool IsPadded)
{
    /// <summary>No date is written in more characters than this.</summary>
    public const int Longest = 64;

    private static readonly string[] Months =
        ["yyyy-MM", "yyyy-M", "yyyy/MM", "yyyyMM", "yyyy'M'MM", "M/yyyy", "MMM yyyy", "MMMM yyyy", "MMM-yyyy"];

    private static readonly string[] MonthNames = ["MMM yyyy", "MMMM yyyy"];

    private static readonly string[] WithMonthName =
    [
        .. from month in (string[])["MMM", "MMMM"]
           from weekday in (string[])["", "ddd ", "dddd "]
           from order in (string[])[$"d {month} yyyy", $"{month} d yyyy", $"yyyy {month} d", $"d{month}yyyy"]
           select weekday + order,
    ];

    public bool IsDate => DayFirst is not null || MonthFirst is not null;

    public bool IsAmbiguous => DayFirst is not null && MonthFirst is not null && DayFirst != MonthFirst;

    /// <summary>Whether two spellings can stand for one day. What is no date contradicts nothing.</summary>
    public bool MayBe(DateSpelling other) => !IsDate || !other.IsDate
        || new[] { DayFirst, MonthFirst }.Intersect([other.DayFirst, other.MonthFirst]).Any(day => day is not null);

    /// <summary>Reads a month such as 2025-06 or June 2025, as its first day.</summary>
    public static DateOnly? ParseMonth(string text) =>
        DateOnly.TryParseExact(text, Months, CultureInfo.InvariantCulture, DateTimeStyles.None, out var month)
            ? Create(month.Year, month.Month, 1)
            : null;

    /// <summary>The number of a year, month, week or day, or -1.</summary>
    public static int Part(ReadOnlySpan<byte> part) =>
        Numbers.TryParseDigits(ActionCodes.WithoutDecimals(part), out var n) && n < 10_000 ? (int)n : -1;

    /// <summary>The Monday of an ISO week.</summary>
    public static DateOnly? FromWeek(int year, int week) =>
        year > Days.Earliest.Year && year < Days.Latest.Year && week >= 1 && week <= ISOWeek.GetWeeksInYear(year)
            ? ISOWeek.ToDateOnly(year, week, DayOfWeek.Monday)
            : null;

    /// <summary>Reads a date that is split over three columns. The month may be a name.</summary>
    public static DateOnly? FromParts(ReadOnlySpan<byte> year, ReadOnlySpan<byte> month, ReadOnlySpan<byte> day)
    {
        var monthNumber = Part(month);
        if (monthNumber < 0 && DateOnly.TryParseExact(
            $"{Field.Decode(month)} 2000", MonthNames, CultureInfo.InvariantCulture,
            DateTimeStyles.None, out var named))
        {
            monthNumber = named.Month;
        }

        return Create(Part(year), monthNumber, Part(day));
    }

    /// <summary>Reads the two spellings that publishers use, 20250613 and 2025-06-13.</summary>
    public static bool TryParsePlain(ReadOnlySpan<byte> text, out DateOnly date)
    {
        var found = text switch
        {
            { Length: 8 } => Create(Digits(text[..4]), Digits(text[4..6]), Digits(text[6..])),
            [_, _, _, _, (byte)'-', _, _, (byte)'-', _, _] =>
                Create(Digits(text[..4]), Digits(text[5..7]), Digits(text[8..])),
            _ => null,
        };
        date = found.GetValueOrDefault();
        return found.HasValue;

        static int Digits(ReadOnlySpan<byte> digits) =>
            Numbers.TryParseDigits(digits, out var number) ? (int)number : 0;
    }

    /// <summary>
    /// Reads any other spelling. A time with an offset gives its day in UTC; one without is taken as UTC.
    /// </summary>
    public static DateSpelling Parse(string text)
    {
        if (text.Length > Longest)
        {
            return default;
        }

        if (ParseWeek(text) is { } weekStart)
        {
            return new(weekStart, weekStart, default, false);
        }

        var shift = 0;
        if (TimeOfDay().Match(text) is { Success: true } time)
        {
            var clock = UtcName().Replace(time.Groups[1].Value, "").Replace('\u202F', ' ');
            if (!DateTimeOffset.TryParse(
                "2000-01-02 " + clock, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var at))
            {
                return default;
            }

            (text, shift) = (text[..time.Index], at.UtcDateTime.Day - 2);
        }

        if (YearLast().Match(text) is { Success: true } last)
        {
            var (a, b, year) = (Number(last, 1), Number(last, 3), Number(last, 4));
            var padded = last.Groups[1].Value[0] == '0' || last.Groups[3].Value[0] == '0';
            return new(Create(year, b, a, shift), Create(year, a, b, shift), last.Groups[2].Value[0], padded);
        }

        var date = YearFirst().Match(text) is { Success: true } first
            ? Create(Number(first, 1), Number(first, 2), Number(first, 3), shift)
            : ParseWithMonthName(text, shift);
        return new(date, date, default, false);
    }

    /// <summary>
    /// Reads a week as ISO 8601 or pandas writes it, 2025-W24 or 2025-06-09/2025-06-15, as its first day.
    /// </summary>
    public static DateOnly? ParseWeek(string text)
    {
        if (text.Length == 21 && text[10] == '/' && Days.TryParse(text.AsSpan(0, 10), out var first)
            && Days.TryParse(text.AsSpan(11), out var last))
        {
            return last == first.AddDays(6) ? first : null;
        }

        return IsoWeek().Match(text) is { Success: true } match ? FromWeek(Number(match, 1), Number(match, 2)) : null;
    }

    private static int Number(Match match, int group) =>
        int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    private static DateOnly? ParseWithMonthName(string text, int shift) => DateOnly.TryParseExact(
        Ornaments().Replace(text, " ").Trim(), WithMonthName,
        CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out var day)
        ? Create(day.Year, day.Month, day.Day, shift)
        : null;

    private static DateOnly? Create(int year, int month, int day, int shift = 0)
    {
        if (year < Days.Earliest.Year || year > Days.Latest.Year || month is < 1 or > 12
            || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return null;
        }

        var date = new DateOnly(year, month, day).AddDays(shift);
        return date >= Days.Earliest && date <= Days.Latest ? date : null;
    }

    [GeneratedRegex(@"(?:T|,? +)([0-9]{1,2}:[0-9]{2}.*)$")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex("^([0-9]{4})[- ]?[Ww]([0-9]{1,2})$")]
    private static partial Regex IsoWeek();

    [GeneratedRegex(" ?(UTC|GMT)", RegexOptions.IgnoreCase)]
    private static partial Regex UtcName();

    [GeneratedRegex(@"^([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4})$")]
    private static partial Regex YearLast();

    [GeneratedRegex(
        @"^(?:(?<1>[0-9]{4})[-/.] ?(?<2>[0-9]{1,2})[-/.] ?(?<3>[0-9]{1,2})\.?"
        + @"|(?<1>[0-9]{4})(?<2>[0-9]{2})(?<3>[0-9]{2})(?:T?[0-9]{6}Z?|[.,]0+)?)$")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"(?:(?<=[0-9])(?:st|nd|rd|th)\b|(?<=Sep)t\b|[-/., ])+", RegexOptions.IgnoreCase)]
    private static partial Regex Ornaments();
}
