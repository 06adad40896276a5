using System.Text;
using System.Text.RegularExpressions;

namespace Bptf.Reading.Tables;

/// <summary>Names the kinds of file that get mistaken for a table.</summary>
internal static partial class ForeignFormats
{
    private const int TarMarkAt = 257;

    /// <returns>What the text is and what to do with it, or null where it may be a table.</returns>
    public static string? Describe(ReadOnlySpan<byte> head)
    {
        var isTar = head.Length > TarMarkAt && head[TarMarkAt..].StartsWith("ustar"u8);
        if (isTar || head is [(byte)'P', (byte)'K', 3, 4, ..] or [0x1F, 0x8B, ..])
        {
            return "it is a tar file, or an archive or workbook inside an archive; unpack it first";
        }

        if (head.StartsWith("BZh"u8)
            || head is [0xFD, 0x37, 0x7A, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] or [0x37, 0x7A, 0xBC, ..])
        {
            return "it is packed by a method other than zip or gzip; unpack it first";
        }

        if (head is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return "it is an old or encrypted spreadsheet; save it as xlsx or CSV, without a password";
        }

        if (head.StartsWith("PAR1"u8))
        {
            return "it is a Parquet file inside an archive; unpack it first";
        }

        if (head.StartsWith("%PDF"u8))
        {
            return "it is a PDF document, not an export";
        }

        if (head.Contains((byte)0))
        {
            return "it is not text";
        }

        if (MentionsOrGkg().IsMatch(Encoding.Latin1.GetString(head)))
        {
            return "it is a mentions or GKG file of GDELT, which has no events; take the export of the same time";
        }

        return head.TrimStart(" \t\r\n"u8) switch
        {
            [(byte)'<', ..] => "it is a web page or XML, not an export; its download may have failed",
            [(byte)'{' or (byte)'[', ..] => "it is JSON, but damaged, or without one list of objects",
            _ => null,
        };
    }

    [GeneratedRegex(@"^([0-9]+[\t,][0-9]{14}[\t,][0-9]{14}[\t,]|[0-9]{14}-T?[0-9]+\t|DATE\tNUMARTS\t)")]
    private static partial Regex MentionsOrGkg();
}
