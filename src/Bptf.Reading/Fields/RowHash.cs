using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Bptf.Reading.Layouts;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Fields;

/// <summary>
/// Hashes what a row says, so that an event without an id is known when it comes again: in another order of rows or
/// columns, under other names, or in another format. Stored ids depend on it, so it must never change.
/// </summary>
internal static class RowHash
{
    private const int LongestDetail = 512;

    public static long Hash(in CameoEvent one, Rows row, Layout layout)
    {
        // A sum does not depend on the order of the columns.
        var details = HashTimeOfDay(row[layout.Dates.Date]);
        foreach (var column in layout.Details)
        {
            details += HashDetail(row[column]);
        }

        var code = int.Parse("1" + one.Code.ToString(), CultureInfo.InvariantCulture);
        return Combine((long)one.Cell.Packed, code, one.Count, details);
    }

    public static long Combine(params ReadOnlySpan<long> parts) =>
        (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(parts));

    private static long HashTimeOfDay(ReadOnlySpan<byte> date)
    {
        var colon = date.IndexOf((byte)':');
        if (colon < 2 || date.Length < colon + 3)
        {
            return 0;
        }

        var seconds = date[(colon + 3)..] is [(byte)':', _, _, ..] ? NumberIn(date.Slice(colon + 4, 2)) : 0;
        var hours = NumberIn(date[(colon - 2)..colon].TrimStart((byte)' '));
        return (hours * 3600) + (NumberIn(date.Slice(colon + 1, 2)) * 60) + seconds;
    }

    private static long NumberIn(ReadOnlySpan<byte> digits) => Numbers.TryParseDigits(digits, out var n) ? n : 0;

    // Programs differ in how many digits of a number they write, and in the case and quoting of text.
    private static long HashDetail(ReadOnlySpan<byte> value)
    {
        if (Field.IsMissing(value))
        {
            return 0;
        }

        if (double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return Combine(double.IsInteger(number) ? (long)number : BitConverter.SingleToInt32Bits((float)number));
        }

        Span<byte> kept = stackalloc byte[LongestDetail];
        var length = 0;
        foreach (var part in value)
        {
            if (length < kept.Length && (part >= 0x80 || char.IsAsciiLetterOrDigit((char)part)))
            {
                kept[length++] = (byte)(part >= 0x80 ? part : part | 0x20);
            }
        }

        return (long)XxHash3.HashToUInt64(kept[..length]);
    }
}
