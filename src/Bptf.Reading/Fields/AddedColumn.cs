using System.Runtime.CompilerServices;
using Bptf.Reading.Text;
using Bptf.Shared.Time;

namespace Bptf.Reading.Fields;

/// <summary>When GDELT added a row: a quarter hour in 2.0, a day in 1.0, or nothing where that is not known.</summary>
/// <param name="IsBackfileLoad">Whether it is the day a backfile was loaded, which says nothing of its events.</param>
internal readonly record struct AddedTime(Period? Period, bool HasTime, bool IsBackfileLoad);

/// <summary>Reads GDELT's DATEADDED.</summary>
internal sealed class AddedColumn(string fileName)
{
    private const int StampLength = 14;
    private static readonly DateOnly FirstDailyFile = new(2013, 4, 1);

    private byte[] _lastText = [];
    private AddedTime _last;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string? Read(ReadOnlySpan<byte> field, DateOnly lastDay, out AddedTime added)
    {
        if (!field.SequenceEqual(_lastText))
        {
            if (Parse(field) is not { } parsed)
            {
                added = default;
                return $"{Field.Show(field)} is not a DATEADDED; the row may be cut short or shifted";
            }

            if (parsed.Period?.From.UtcDay() > lastDay)
            {
                added = default;
                return $"the DATEADDED {Field.Show(field)} is in the future";
            }

            _lastText = field.ToArray();
            _last = parsed;
        }

        added = _last;
        return null;
    }

    private static AddedTime? ParseStamp(ReadOnlySpan<byte> text)
    {
        if (text.Length is not (8 or StampLength) || !DateSpelling.TryParsePlain(text[..8], out var day))
        {
            return null;
        }

        if (text.Length == 8)
        {
            return new(Period.OfDays(day, day), HasTime: false, IsBackfileLoad: day < FirstDailyFile);
        }

        if (!Numbers.TryParseDigits(text[8..], out var clock) || clock / 10_000 > 23 || clock / 100 % 100 > 59)
        {
            return null;
        }

        var from = day.UtcStart().AddHours(clock / 10_000).AddMinutes(clock / 100 % 100 / 15 * 15);
        return new(new(from, from.AddMinutes(15)), HasTime: true, IsBackfileLoad: false);
    }

    private static byte[] DigitsOf(IEnumerable<char> text) => [.. text.Where(char.IsAsciiDigit).Select(c => (byte)c)];

    private AddedTime? Parse(ReadOnlySpan<byte> field) =>
        ParseStamp(field) ?? (Field.IsMissing(field) ? default(AddedTime) : ParseResaved(Field.Decode(field)));

    private AddedTime? ParseResaved(string text)
    {
        // A spreadsheet shows the fourteen digits as 2.02506E+13, and saves them so. The file's name may still have
        // them.
        if (text.EndsWith("E+13", StringComparison.OrdinalIgnoreCase))
        {
            var named = ParseStamp(DigitsOf(Path.GetFileName(fileName).Take(StampLength)));
            return named is { HasTime: true } ? named : new(null, HasTime: true, IsBackfileLoad: false);
        }

        var digits = DigitsOf(text.EndsWith(".0", StringComparison.Ordinal) ? text[..^2] : text);
        return text.Length > 64 ? null
            : text.Split('.')[0].Length >= 8
                && ParseStamp(digits.AsSpan(0, Math.Min(digits.Length, StampLength))) is { } stamp ? stamp
            : DateSpelling.Parse(text) is { DayFirst: not null } or { MonthFirst: not null } ? default(AddedTime)
            : null;
    }
}
