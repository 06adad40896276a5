using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;

namespace Bptf.Reading.Fields;

/// <summary>Reads rows' dates. Whether 01/02/2024 is in January is for the whole column, or the user, to say.</summary>
internal sealed partial class DateReader(Table table, DateColumns columns, DateOrder? order, FileFindings findings)
{
    private readonly Rows _row = table.Rows;
    private readonly byte[] _lastText = new byte[DateSpelling.Longest];
    private int _lastLength = -1;
    private DateOnly _last;
    private DateOrder? _order = order;

    /// <summary>Whether the table is ICEWS's, which writes 1/2/2017 with the month first.</summary>
    public bool IsIcews { get; init; }

    /// <summary>Other columns whose dates are written in the same way.</summary>
    public int[] Alike { get; init; } = [];

    /// <summary>What a user can do about dates that may be in either order.</summary>
    public string Advice { get; init; } = "write the year first, or give --date-order dmy or mdy";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string? Read(out DateOnly date)
    {
        if (columns.Date < 0)
        {
            return columns.Week < 0 ? ReadSplit(out date) : ReadWeek(out date);
        }

        var field = _row[columns.Date];
        date = _last;
        if (field.Length == _lastLength && field.SequenceEqual(_lastText.AsSpan(0, _lastLength)))
        {
            return null;
        }

        if (!DateSpelling.TryParsePlain(field, out date) && ReadUnusual(field, out date) is { } problem)
        {
            return problem;
        }

        field.CopyTo(_lastText);
        _lastLength = field.Length;
        _last = date;
        return null;
    }

    private string Explain(ReadOnlySpan<byte> field)
    {
        var text = Field.Decode(field);
        if (Field.IsMissing(field))
        {
            return "the date is missing";
        }

        if (columns.Step == StepSize.Week && YearAndNumber().Match(text) is { Success: true } week)
        {
            return $"{Field.Show(field)} is ambiguous: it may be a month, or a week counted in one of several ways; " +
                $"write an ISO week as {week.Groups[1]}-W{week.Groups[2].Value.PadLeft(2, '0')}, or its first day";
        }

        if (QuarterOrYear().IsMatch(text))
        {
            return $"{Field.Show(field)} is not a date: a store takes days, weeks or months, and `bptf fit` any steps";
        }

        if (ShortYear().IsMatch(text))
        {
            return $"the date {Field.Show(field)} has no century; write the year in four digits";
        }

        return text.Length == 5 && text.All(char.IsAsciiDigit)
            ? $"the date {Field.Show(field)} may be a spreadsheet's day number; format the column as dates"
            : $"{Field.Show(field)} is not a date from {Days.Earliest.Year} to {Days.Latest.Year}, such as 2025-06-13";
    }

    [GeneratedRegex(@"^[0-9]{1,2}[-/. ]\w{1,9}[-/. ][0-9]{2}\b")]
    private static partial Regex ShortYear();

    [GeneratedRegex("^([0-9]{4})[-/_ ]?([0-9]{1,2})$")]
    private static partial Regex YearAndNumber();

    [GeneratedRegex("^[0-9]{4}([- ]?Q[1-4])?$")]
    private static partial Regex QuarterOrYear();

    private string? ReadWeek(out DateOnly date)
    {
        var (year, week) = (DateSpelling.Part(_row[columns.Year]), DateSpelling.Part(_row[columns.Week]));
        var monday = DateSpelling.FromWeek(year, week);
        if (monday is null && week is 0 or 53)
        {
            // Its other weeks would be read wrongly too.
            throw new InputException(
                table.Name, _row.Line, $"{year} has no ISO week {week}, so the weeks are counted in another way; " +
                "write the first day of each");
        }

        findings.Note("its weeks were read as ISO 8601 counts them, from the first that has a Thursday");
        date = monday.GetValueOrDefault();
        return monday is null
            ? $"year {Field.Show(_row[columns.Year])} and week {Field.Show(_row[columns.Week])} are not a date"
            : null;
    }

    private string? ReadSplit(out DateOnly date)
    {
        var year = _row[columns.Year];
        var month = _row[columns.Month];
        var day = columns.Day < 0 ? "1"u8 : _row[columns.Day];
        var found = DateSpelling.FromParts(year, month, day);
        date = found.GetValueOrDefault();
        return found is null
            ? $"year {Field.Show(year)}, month {Field.Show(month)} and day {Field.Show(day)} are not a date"
            : null;
    }

    private string? ReadUnusual(ReadOnlySpan<byte> field, out DateOnly date)
    {
        date = default;
        if (field.Length > DateSpelling.Longest)
        {
            return Explain(field);
        }

        var text = Field.Decode(field);
        if (columns.HoldsMonths && DateSpelling.ParseMonth(text) is { } month)
        {
            date = month;
            return null;
        }

        var spelling = DateSpelling.Parse(text);
        if (!spelling.IsDate)
        {
            return Explain(field);
        }

        if (spelling.IsAmbiguous)
        {
            _order ??= SettleOrder(spelling, Field.Show(field));
        }

        var found = _order switch
        {
            DateOrder.Dmy => spelling.DayFirst,
            DateOrder.Mdy => spelling.MonthFirst,
            _ => spelling.DayFirst ?? spelling.MonthFirst,
        };
        date = found.GetValueOrDefault();
        return found is null
            ? $"{Field.Show(field)} is not a date with the {(_order == DateOrder.Dmy ? "day" : "month")} first"
            : null;
    }

    private DateOrder SettleOrder(DateSpelling doubtful, string shown)
    {
        var hasDayFirst = false;
        var hasMonthFirst = false;
        var isPadded = false;
        string? previous = null;
        foreach (var text in table.SurveyValues([columns.Date, .. Alike]).Where(text => text != previous))
        {
            previous = text;
            var spelling = DateSpelling.Parse(text);
            hasDayFirst |= spelling is { DayFirst: not null, MonthFirst: null };
            hasMonthFirst |= spelling is { DayFirst: null, MonthFirst: not null };
            isPadded |= spelling.IsPadded;
        }

        switch (hasDayFirst, hasMonthFirst)
        {
            case (true, false):
                return DateOrder.Dmy;
            case (false, true):
                return DateOrder.Mdy;
            case (false, false) when doubtful.Mark == '.':
                findings.Note($"dates such as {shown} were read day first, as dates with dots are written");
                return DateOrder.Dmy;
            case (false, false) when IsIcews && doubtful.Mark == '/' && !isPadded:
                findings.Note($"dates such as {shown} were read month first, as ICEWS writes them");
                return DateOrder.Mdy;
            default:
                var cause = hasDayFirst ? "the file has dates in both orders" : "no other date shows which";
                throw new InputException(
                    table.Name,
                    _row.Line,
                    $"the date {shown} is ambiguous: it may be {doubtful.DayFirst?.Iso()} or " +
                    $"{doubtful.MonthFirst?.Iso()}, and {cause}; {Advice}");
        }
    }
}
