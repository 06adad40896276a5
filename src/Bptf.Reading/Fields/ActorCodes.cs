using System.Text;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Fields;

/// <summary>CAMEO's whole actor codes, which join a country and roles in groups of three letters.</summary>
internal static class ActorCodes
{
    private const int Group = 3;

    private static ReadOnlySpan<byte> International => "IGO NGO MNC IMG"u8;

    private static ReadOnlySpan<byte> Roles =>
        "GOV MIL COP JUD LEG OPP REB INS SEP SPY UAF PTY AGR BUS CRM CVL DEV EDU ELI ENV HLH HRI LAB MED REF "u8
        + "REL CHR MOS JEW BUD HIN MOD RAD SET UIS NGM IGO NGO MNC IMG"u8;

    /// <summary>The country in a whole code: first in ISRMIL, second in MNCUSA, and none in GOV or kur.</summary>
    public static Actor CountryIn(ReadOnlySpan<byte> code)
    {
        if (code.Length >= Group && IsAmong(International, code[..Group]))
        {
            code = code[Group..];
        }

        return code is [>= (byte)'A' and <= (byte)'Z', _, _, ..]
            && CountryNames.TryParseCode(code[..Group], out var actor)
            && ActorDirectory.Find(actor) is not null ? actor : default;
    }

    /// <summary>Whether a value is surely a whole code of several groups, and not a name in capitals.</summary>
    public static bool IsWhole(ReadOnlySpan<byte> value) => value.Length > Group && HasTheShape(value)
        && (IsAmong(International, value[..Group]) || IsRole(value.Slice(Group, Group)));

    public static bool IsRole(ReadOnlySpan<byte> value) => value.Length == Group && IsAmong(Roles, value);

    /// <summary>
    /// Whether a value is groups of three, of which the first is in one case, as a name's start is not.
    /// </summary>
    public static bool HasTheShape(ReadOnlySpan<byte> value) =>
        value.Length >= Group && value.Length % Group == 0 && !value.Contains((byte)' ')
        && (!value[..Group].ContainsAnyInRange((byte)'a', (byte)'z')
            || !value[..Group].ContainsAnyInRange((byte)'A', (byte)'Z'));

    /// <summary>
    /// GDELT leaves the country of these two empty. Other codes that start like a country's are not one.
    /// </summary>
    public static Actor OmittedCountry(ReadOnlySpan<byte> code) =>
        code is [(byte)'R' or (byte)'r' or (byte)'G' or (byte)'g', _, _, ..]
        && (Ascii.EqualsIgnoreCase(code[..Group], "ROU"u8) || Ascii.EqualsIgnoreCase(code[..Group], "GGY"u8))
        && Actor.TryParse(code[..Group], out var actor) ? actor : default;

    private static bool IsAmong(ReadOnlySpan<byte> groups, ReadOnlySpan<byte> group) =>
        !group.Contains((byte)' ') && groups.IndexOf(group) >= 0;
}
