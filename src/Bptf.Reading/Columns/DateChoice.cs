using Bptf.Reading.Fields;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Time;

namespace Bptf.Reading.Columns;

/// <summary>Chooses the column, or the columns, that hold a table's dates.</summary>
internal static class DateChoice
{
    /// <summary>Names that can only mean the day of the event, the surest first.</summary>
    private static readonly string[] Days = ["sqldate", "eventdate", "date", "day"];

    /// <summary>Other names of a time, the finest first.</summary>
    private static readonly string[] Times =
    [
        "datetime", "timestamp", "time", "week", "weekstart", "isoweek", "yearweek", "month", "monthyear", "yearmonth",
        "monthstart", "period",
    ];

    private static readonly string[] WeekNumbers = ["isoweek", "week", "weeknumber", "weeknum", "weekofyear"];

    /// <summary>Parts of the names of dates that are about the record, not the event.</summary>
    private static readonly string[] Bookkeeping =
        ["added", "publi", "creat", "update", "modif", "fraction", "load", "export", "access", "valid", "candidate"];

    public static bool IsNamedIn(Header header) =>
        header.Has([.. Days, .. Times, .. WeekNumbers])
        || header.Columns.Any(column => SpeaksOfADate(header.KeyOf(column)));

    public static DateColumns Choose(ColumnCandidates table)
    {
        if (table.Named(Role.Date) is { } named)
        {
            return Whole(table, named);
        }

        if (table.Named(Role.Year) is { } year)
        {
            return Split(
                year, table.Named(Role.Month) ?? -1, table.Named(Role.Day) ?? -1, table.Named(Role.Week) ?? -1);
        }

        var days = table.WithKeys(Days).FindAll(column => HoldsDates(table, column));
        if (days.Count > 0)
        {
            var namesakes = days.FindAll(column => table.Header.KeyOf(column) == table.Header.KeyOf(days[0]));
            return Whole(table, Only(table, namesakes));
        }

        var split = Split(table);
        if (split is { Day: >= 0 })
        {
            return split;
        }

        var others = table.Header.Columns
            .Where(column => table.IsFree(column) && SpeaksOfADate(table.Header.KeyOf(column))).ToList();
        var times = table.WithKeys(Times).Where(column => HoldsDates(table, column)).Take(1);
        var column = Only(table, [.. times.Union(others.Where(column => HoldsDates(table, column)))]);
        if (column >= 0)
        {
            return Whole(table, column);
        }

        // Where no column holds dates, the rows of the likeliest will each say what is wrong with theirs.
        var likeliest = table.WithKeys(Days).Concat(split is null ? table.WithKeys(Times).Concat(others) : []).ToList();
        if (likeliest.Count > 0)
        {
            return Whole(table, likeliest[0]);
        }

        return split ?? throw table.Refusal("no column is left for the date; name it with --columns date=NAME");
    }

    /// <summary>Whether a column holds dates, or months such as 2025-06.</summary>
    public static bool HoldsDates(ColumnCandidates table, int column) =>
        table.Sample.Mostly(column, value => DateSpelling.Parse(Field.Decode(value)).IsDate)
        || HoldsMonths(table, column);

    /// <summary>Dates that are in one column.</summary>
    public static DateColumns Whole(ColumnCandidates table, int column)
    {
        var key = table.Header.KeyOf(column);
        var holdsMonths = HoldsMonths(table, column);
        var holdsWeeks = table.Sample.Mostly(column, value => DateSpelling.ParseWeek(Field.Decode(value)) is not null);
        var step = holdsMonths || key.Contains("month", StringComparison.Ordinal) ? StepSize.Month
            : holdsWeeks || key.Contains("week", StringComparison.Ordinal) ? StepSize.Week
            : StepSize.Day;
        return new() { Date = column, HoldsMonths = holdsMonths, Step = step };
    }

    private static bool SpeaksOfADate(string key) =>
        key.Contains("date", StringComparison.Ordinal) && !Array.Exists(Bookkeeping, key.Contains);

    // 2025-06 may also be a week, and 200105 a day, so the name must not speak against it.
    private static bool HoldsMonths(ColumnCandidates table, int column)
    {
        var key = table.Header.KeyOf(column);
        var isNamedSo = key.Contains("month", StringComparison.Ordinal);
        return !key.Contains("week", StringComparison.Ordinal) && table.Sample.Mostly(
            column,
            value => (isNamedSo || !Numbers.TryParseDigits(value, out _))
                && DateSpelling.ParseMonth(Field.Decode(value)) is not null);
    }

    private static DateColumns? Split(ColumnCandidates table)
    {
        int Part(string name, string brief) =>
            table.WithKeys(name, "event" + name, "i" + name, brief).DefaultIfEmpty(-1).First();

        var (year, month) = (Part("year", "yyyy"), Part("month", "mm"));
        if (year >= 0 && month >= 0)
        {
            return Split(year, month, Part("day", "dd"), week: -1);
        }

        year = table.WithKeys("isoyear").FirstOrDefault(year);
        var week = table.WithKeys(WeekNumbers)
            .FirstOrDefault(column => table.Sample.Mostly(column, IsWeekNumber), -1);
        return year >= 0 && week >= 0 ? Split(year, month: -1, day: -1, week) : null;
    }

    private static bool IsWeekNumber(ReadOnlySpan<byte> value) => DateSpelling.Part(value) is >= 0 and <= 53;

    private static DateColumns Split(int year, int month, int day, int week) => new()
    {
        Year = year,
        Month = month,
        Day = day,
        Week = week,
        Step = week >= 0 ? StepSize.Week : day < 0 ? StepSize.Month : StepSize.Day,
    };

    private static int Only(ColumnCandidates table, List<int> columns) => table.Only(
        Role.Date,
        columns,
        (one, other) => table.Sample.Disagree(one, other, (left, right) =>
            DateSpelling.Parse(Field.Decode(left)).MayBe(DateSpelling.Parse(Field.Decode(right)))));
}
