using Bptf.Reading.Columns;
using Bptf.Reading.Layouts;
using Bptf.Reading.Tables;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Fields;

/// <summary>
/// Tells what a column of numbers holds once a spreadsheet may have dropped its leading zeros, after which 14 may be
/// the root 14, Protest, or the event code 014, a statement.
/// </summary>
internal static class ActionCodes
{
    /// <summary>For the roots 01 to 09, the last digit of their highest code of three digits.</summary>
    private const string LastBranch = "989674574";

    // pandas writes a column of numbers that has gaps as 14.0.
    public static ReadOnlySpan<byte> WithoutDecimals(ReadOnlySpan<byte> field) => field switch
    {
        [_, .., (byte)'.' or (byte)',', (byte)'0'] => field[..^2],
        [_, .., (byte)'.' or (byte)',', (byte)'0', (byte)'0'] => field[..^3],
        _ => field,
    };

    /// <summary>Whether a zero before a number makes a code that CAMEO has.</summary>
    public static bool CanBePadded(long number)
    {
        if (number is < 10 or > 999)
        {
            return false;
        }

        if (number < 100)
        {
            return number % 10 <= LastBranch[(int)(number / 10) - 1] - '0';
        }

        // Only the roots 02, 03 and 08 have codes of four digits.
        return number / 100 is 2 or 3 or 8 && number % 10 is >= 1 and <= 6 && CanBePadded(number / 10);
    }

    /// <returns>
    /// What the column's numbers of two digits are, or null where its name and values do not show it.
    /// </returns>
    public static CodeKind? KindOf(Table table, Layout layout, FileFindings findings)
    {
        if (table.Header is null)
        {
            return CodeKind.Event;
        }

        var seen = Tally(table, layout.Code);
        var isNamedSo = ActionChoice.NamesEventCodes(table.Header.KeyOf(layout.Code));
        var isFromPublisher = isNamedSo && layout.Format != Format.Table;

        // A few numbers above 20 among many roots are mistakes, not event codes.
        var hasLostZeros = seen.LostZero > 0 && (seen.Long > 0 || seen.LostZero >= seen.RootSized);
        if (seen.KeptZero > 0)
        {
            return isFromPublisher && hasLostZeros ? CodeKind.Event : CodeKind.Root;
        }

        if (seen.Long > 0 || hasLostZeros)
        {
            // No event code has one digit, so such a column mixes the two kinds.
            var isSure = seen.OneDigit == 0 && (isFromPublisher || (isNamedSo && hasLostZeros));
            return isSure ? CodeKind.Event : null;
        }

        if (isFromPublisher && seen.OneDigit == 0)
        {
            // The name speaks for event codes and the values for roots. Only a publisher's own rows settle it.
            return layout.Feed == Feeds.Custom ? null : CodeKind.Event;
        }

        if (seen.Highest <= 4 && seen.OneDigit > 1)
        {
            findings.Warn("its actions are all from 1 to 4, and were read as the CAMEO roots 01 to 04. If they are " +
                "QuadClass, these counts are wrong; --codes root says that they are not");
        }

        return CodeKind.Root;
    }

    private static Seen Tally(Table table, int column)
    {
        var seen = new Seen();
        foreach (var row in table.Survey())
        {
            var value = WithoutDecimals(row[column]);
            if (value.Length > 4 || !Numbers.TryParseDigits(value, out var number) || number == 0)
            {
                continue;
            }

            seen.Highest = Math.Max(seen.Highest, number);
            if (value[0] == '0')
            {
                seen.KeptZero++;
            }
            else if (number <= Actions.Count)
            {
                seen.RootSized++;
                seen.OneDigit += value.Length == 1 ? 1 : 0;
            }
            else
            {
                seen.LostZero += CanBePadded(number) ? 1 : 0;
                seen.Long += value.Length > 2 && (CameoCode.TryParse(value, out _) || CanBePadded(number)) ? 1 : 0;
            }
        }

        return seen;
    }

    /// <summary>How many of a column's values are of each sort.</summary>
    private sealed class Seen
    {
        /// <summary>Such as 04 or 042.</summary>
        public long KeptZero { get; set; }

        /// <summary>Such as 42 or 211, which can only have lost a zero.</summary>
        public long LostZero { get; set; }

        /// <summary>Event codes of three or four digits.</summary>
        public long Long { get; set; }

        /// <summary>From 1 to 20.</summary>
        public long RootSized { get; set; }

        public long OneDigit { get; set; }

        public long Highest { get; set; }
    }
}
