using Bptf.Reading.Text;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Fields;

/// <summary>Finds a country by its two-letter ISO code or by any of its English names.</summary>
public static class CountryNames
{
    private const int LongestKey = 64;

    private static readonly Dictionary<string, Actor>.AlternateLookup<ReadOnlySpan<char>> ByKey =
        Load().GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool TryFind(ReadOnlySpan<byte> name, out Actor actor) =>
        TryFindWhole(name, out actor) || TryFindParts(name, out actor);

    /// <summary>
    /// Reads a code of three characters. A country that has only changed its name, as ZAR did, gets today's code.
    /// </summary>
    public static bool TryParseCode(ReadOnlySpan<byte> code, out Actor actor)
    {
        var isCode = Actor.TryParse(code, out actor);
        if (isCode && ActorDirectory.Find(actor) is null && TryFindWhole(code, out var renamed))
        {
            actor = renamed;
        }

        return isCode;
    }

    /// <summary>Whether a value is what people fill in where they do not know the country.</summary>
    public static bool IsPlaceholder(ReadOnlySpan<byte> value) => value.Length is 3 or >= 7
        && Field.Key(value, stackalloc char[16]) is "unk" or "nan" or "xxx" or "unknown" or "unspecified" or "missing";

    /// <returns>The listed country or region that a code or a name stands for, or the default actor.</returns>
    public static Actor FindListed(ReadOnlySpan<byte> value)
    {
        var isKnown = TryParseCode(value, out var actor)
            ? ActorDirectory.Find(actor) is not null
            : TryFind(value, out actor);
        return isKnown ? actor : default;
    }

    /// <summary>Some converters write a territory after its sovereign, as USAPRI.</summary>
    public static bool TryFindTerritory(ReadOnlySpan<byte> code, out Actor actor)
    {
        actor = default;
        return code.Length == 6 && !code.ContainsAnyExceptInRange((byte)'A', (byte)'Z')
            && Field.Decode(code[..3]) is "AUS" or "DNK" or "FRA" or "GBR" or "NLD" or "NZL" or "USA"
            && Actor.TryParse(code[3..], out actor) && ActorDirectory.Find(actor) is { IsRegion: false };
    }

    private static bool TryFindWhole(ReadOnlySpan<byte> name, out Actor actor)
    {
        // A short key is only trusted where nothing but dots was dropped to make it: 'Südé' is not SD.
        var key = Field.Key(name, stackalloc char[LongestKey]);
        return ((key.Length > 3 || key.Length + name.Count((byte)'.') == name.Length)
            && ByKey.TryGetValue(key, out actor))
            || TryFindTerritory(name, out actor)
            || ByKey.TryGetValue(LooseKey(Field.Decode(name)), out actor);
    }

    /// <summary>
    /// Reads UCDP's "Government of Mali" and "Cambodia (Kampuchea)". Both parts must name the same country, since
    /// "Congo (Zaire)" is not the Congo.
    /// </summary>
    private static bool TryFindParts(ReadOnlySpan<byte> name, out Actor actor)
    {
        var government = "Government of "u8;
        if (name.StartsWith(government))
        {
            return TryFind(name[government.Length..], out actor);
        }

        actor = default;
        return name.IndexOfAny("(/"u8) is > 0 and var at && TryFindWhole(name[..at].Trim((byte)' '), out actor)
            && TryFindWhole(name[at..].Trim("(/ )"u8), out var other) && other == actor;
    }

    /// <summary>The key of a name whose small words are left out, so that "St. Kitts &amp; Nevis" is found.</summary>
    private static string LooseKey(string name) => "~" + string.Concat(name.Split(' ', '_').Select(Field.Key)
        .Select(word => word switch { "the" or "and" => "", "st" => "saint", _ => word }));

    private static Dictionary<string, Actor> Load()
    {
        var actors = new Dictionary<string, Actor>();
        foreach (var listed in ActorDirectory.All)
        {
            Add(listed.Name, listed.Actor);
            if (!listed.IsRegion)
            {
                Add(listed.Alpha2, listed.Actor);
            }
        }

        foreach (var former in ActorDirectory.Former)
        {
            Add(former.Name, former.Actor);
        }

        using var table = new StreamReader(typeof(CountryNames).Assembly.GetManifestResourceStream("other-names.tsv")!);
        while (table.ReadLine()?.Split('\t') is [var code, .. var names])
        {
            Array.ForEach(names, name => Add(name, Actor.Parse(code)));
        }

        return actors;

        void Add(string name, Actor actor)
        {
            actors[Field.Key(name)] = actor;
            if (Field.Key(name).Length > 3)
            {
                actors[LooseKey(name)] = actor;
            }
        }
    }
}
