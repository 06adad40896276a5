using System.Text.RegularExpressions;
using Bptf.Reading.Tables;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Fields;

/// <summary>
/// Knows the other systems of country codes by the codes that ISO does not have. Their remaining codes would be read
/// as ISO's, in which AUS is not Austria and CH is not China, so a table that uses such a system is refused whole.
/// </summary>
internal sealed partial class CodeSystems
{
    private const string Cow = "those of Correlates of War or Gleditsch-Ward";
    private const string Fips = "FIPS's";

    /// <summary>One in this many of a table's different codes may be a slip, such as GER among ISO's codes.</summary>
    private const int SlipRatio = 10;

    private static readonly (string Name, string Codes)[] Systems =
    [
        (Cow, """
            AAB ALG ANG AUH AUL BAH BAR BFO BHM BHU BNG BOS BOT BRU BUI BUL CAM CAO CAP CDI CEN CHA CON COS CRO CZR DEN
            DRV EQG ETM FRN GAM GDR GFR GMY GRG GRN GUA GUI HAI HON ICE INS IRE KUW KYR KZK LAT LEB LES LIB LIT MAA
            MAD MAG MAL MAS MAW MLD MNC MON MOR MSI MYA MZM NAU NEP NEW NIG NIR NTH OMA PAL PAR PHI POR RUM SAL SER
            SEY SIE SIN SKN SLO SLU SNM SOL SPN SRI SUD SVG SWA SWD TAJ TAW TAZ THI TOG TRI UAE UKG URU VAN YAR YPR ZAM
            ZAN ZIM
            """),
        ("the IOC's or FIFA's", "BAN CHI CRC GER GRE INA IRI KSA MGL NED NGR RSA SUI TAN TPE VIE"),
        (Fips, """
            AC AJ AN AV AY BC BK BP BU BX CB CE CJ CS CT DA DR EI EK EN EZ FG FP GV GZ HA HO IC IV IZ JA KS KT KU KV LE
            LG LH LO MB MI MJ NH NS OD PO PP PU RI RM RP RQ SF SP SU SW TI TP TS TU TX UP UV VM VQ VT WA WE WI WZ YM ZI
            """),
    ];

    private readonly HashSet<int> _met = [];

    /// <summary>Refuses a column of codes whose name gives their system away.</summary>
    public static void RequireIso(string file, long? line, Header header, int column, RowSample sample)
    {
        var system = CowName().IsMatch(header.KeyOf(column)) && sample.Mostly(column, code => code.Length <= 3) ? Cow
            : FipsName().IsMatch(header.KeyOf(column)) && sample.Mostly(column, code => code.Length == 2) ? Fips
            : null;
        if (system is not null)
        {
            throw Refusal(file, line, $"the codes under '{header.NameOf(column)}' are {system}");
        }
    }

    public void Meet(ReadOnlySpan<byte> value)
    {
        if (value.Length is 2 or 3 && !ActorCodes.IsRole(value))
        {
            _met.Add(Pack(value[0], value[1], value.Length == 3 ? value[2] : 0));
        }
    }

    public void RequireIso(string file)
    {
        var (name, own) = Systems.Select(system => (system.Name, Own: system.Codes.Split(' ', '\n')
            .Where(code => _met.Contains(Pack(code[0], code[1], code.Length == 3 ? code[2] : 0))).ToList()))
            .MaxBy(system => system.Own.Count);
        if (own.Count * SlipRatio > _met.Count)
        {
            var examples = string.Join(", ", own.Take(4));
            throw Refusal(file, null, $"it has codes that ISO lacks ({examples}), so its codes may be {name}");
        }
    }

    private static int Pack(int first, int second, int third) => (first << 16) | (second << 8) | third | 0x202020;

    private static InputException Refusal(string file, long? line, string sign) => TableErrors.OwnLabels(
        file, line, $"{sign}, in which many a code means another country than in ISO; write ISO codes or names");

    [GeneratedRegex("cow|stateabb|gleditsch|^gw|gw(no|c|code|abb)?[ab12]?$")]
    private static partial Regex CowName();

    [GeneratedRegex("fips|geocountry")]
    private static partial Regex FipsName();
}
