using System.Runtime.CompilerServices;
using System.Text;
using Bptf.Reading.Layouts;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Fields;

/// <summary>
/// Reads a row's sender and receiver. One that is missing is the default actor, which no code spells.
/// </summary>
internal sealed class ActorColumns(Table table, FileFindings findings)
{
    private static readonly Actor Andorra = Actor.Parse("AND");
    private static readonly Actor France = Actor.Parse("FRA");

    /// <summary>
    /// France's president is a co-prince of Andorra, which coders of events then take for his country. These have
    /// held the office in the years that event data covers.
    /// </summary>
    private static readonly string[] FrenchCoPrinces =
        ["macron", "hollande", "sarkozy", "chirac", "mitterrand", "giscard", "(france)"];

    private readonly Rows _row = table.Rows;
    private readonly CodeSystems _codes = new();
    private bool? _hasTwoLetterCodes;

    public string? Read(Layout layout, out Actor sender, out Actor receiver)
    {
        receiver = default;
        return Read(layout, _row[layout.Sender], layout.SenderCode, layout.SenderName, out sender)
            ?? Read(layout, _row[layout.Receiver], layout.ReceiverCode, layout.ReceiverName, out receiver);
    }

    /// <summary>
    /// Reads a field in which POLECAT lists the country of each of several actors, as "France; None".
    /// </summary>
    public string? ReadSeveral(Layout layout, int column, int nameColumn, out List<Actor> actors)
    {
        actors = [];
        var field = _row[column];
        foreach (var part in field.Split((byte)';'))
        {
            var value = Field.Trim(field[part]);
            var problem = Read(layout, value, codeColumn: -1, nameColumn, out var actor);

            // Its coder lists organisations among the countries. A number shows that the columns have shifted.
            if (problem is not null && Numbers.TryParseDigits(value[..1], out _))
            {
                return problem;
            }

            if (problem is not null || (actor != default && ActorDirectory.Find(actor) is null))
            {
                findings.NoCountry(value);
                continue;
            }
            if (actor != default && !actors.Contains(actor))
            {
                actors.Add(actor);
            }
        }

        return null;
    }

    /// <summary>Refuses the table, once all its rows are read, if its codes are not ISO's.</summary>
    public void RequireIsoCodes() => _codes.RequireIso(table.Name);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? Read(Layout layout, ReadOnlySpan<byte> field, int codeColumn, int nameColumn, out Actor actor)
    {
        if (Field.IsMissing(field))
        {
            actor = ActorCodes.OmittedCountry(_row[codeColumn]);
            return field.Length == 2 && layout.Format == Format.Table && MayBeNamibia(layout, field)
                ? "'NA' is ambiguous among two-letter codes: write NAM for Namibia, or nothing for a missing actor"
                : null;
        }

        if (table.Header is not null)
        {
            if (CountryNames.IsPlaceholder(field))
            {
                actor = default;
                return null;
            }

            // Among whole codes, those in lower case are of ethnic groups.
            _codes.Meet(layout.HasWholeCodes && field[0] >= (byte)'a' ? default : field);
        }

        if (layout.HasWholeCodes)
        {
            return ReadWholeCode(layout, field, out actor);
        }

        var problem = CountryNames.TryParseCode(field, out actor) ? null : ReadName(layout, field, out actor);
        if (actor == Andorra && IsFrenchCoPrince(_row[nameColumn]))
        {
            actor = France;
            findings.Note("events of France's president, which it gives to Andorra, were counted as France's");
        }

        return problem;
    }

    private static bool IsFrenchCoPrince(ReadOnlySpan<byte> name)
    {
        var text = Field.Decode(name);
        return Array.Exists(FrenchCoPrinces, known => text.Contains(known, StringComparison.OrdinalIgnoreCase));
    }

    private string? ReadWholeCode(Layout layout, ReadOnlySpan<byte> field, out Actor actor)
    {
        // FRANCE and CANADA have the shape of a code too, so a name comes first.
        var isCode = layout.Format is Format.Reduced or Format.Phoenix || field.Length == 3 || ActorCodes.IsWhole(field)
            || (ActorCodes.HasTheShape(field) && (field.Contains((byte)'-') || !IsNameInCapitals(field)));
        if (!isCode)
        {
            return ReadName(layout, field, out actor);
        }

        actor = ActorCodes.CountryIn(field);
        if (actor == default && field is [>= (byte)'A' and <= (byte)'Z', _, _, ..] && !ActorCodes.IsRole(field[..3]))
        {
            findings.NoCountry(field[..3]);
        }

        return null;
    }

    // DNKGRL is Denmark's in a column of whole codes, as GDELT has it, though alone it is read as Greenland.
    private static bool IsNameInCapitals(ReadOnlySpan<byte> field) =>
        !CountryNames.TryFindTerritory(field, out _) && CountryNames.TryFind(field, out _);

    private string? ReadName(Layout layout, ReadOnlySpan<byte> field, out Actor actor)
    {
        // In GDELT a code of two letters is FIPS's, and comes from a column of places: CH is China there.
        if (layout.Format == Format.Gdelt && (field.Length == 2 || table.Header is null))
        {
            actor = default;
            return $"{Field.Show(field)} is not a CAMEO country code of three letters";
        }

        if (CountryNames.TryFind(field, out actor))
        {
            if (field.Length == 2)
            {
                findings.Note("codes of two letters were read as ISO 3166, in which CH is Switzerland, not as FIPS");
            }

            return null;
        }

        if (ActorCodes.IsWhole(field))
        {
            actor = ActorCodes.CountryIn(field);
            return null;
        }

        findings.UnknownLabels++;
        return Numbers.TryParseDigits(field, out _)
            ? $"{Field.Show(field)} is no country's name or code of letters; ISO, Correlates of War and " +
                "Gleditsch-Ward each number countries in their own way"
            : $"{Field.Show(field)} is not a known country's name or an ISO code";
    }

    private bool MayBeNamibia(Layout layout, ReadOnlySpan<byte> field)
    {
        static bool IsIsoOnly(string value) =>
            value.Length == 2 && value.ToUpperInvariant() is not ("NA" or "US" or "UK" or "EU" or "\\N");

        return Ascii.EqualsIgnoreCase(field, "NA"u8)
            && (_hasTwoLetterCodes ??= table.SurveyValues(layout.Sender, layout.Receiver).Any(IsIsoOnly));
    }
}
