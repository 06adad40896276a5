using Bptf.Reading.Fields;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;
using Bptf.Shared.Labels;

namespace Bptf.Reading.Lists;

/// <summary>Reads a table of <c>from,to,grade,pairs,name</c>, whose pairs are written <c>RUS-UKR|BLR-UKR</c>.</summary>
public static class StoryList
{
    private static readonly ListColumn From = new("from", "start", "startdate");
    private static readonly ListColumn To = new("to", "end", "enddate");
    private static readonly ListColumn Grade = new("grade");
    private static readonly ListColumn Pairs = new("pairs", "pair");

    /// <summary>A hyphen, and the dash that word processors make of it, in UTF-8 and in Windows-1252.</summary>
    private static readonly byte[][] Dashes = [[(byte)'-'], [0xE2, 0x80, 0x93], [0x96]];

    /// <param name="notify">
    /// Is told of each code that names no listed country or region, and of what was assumed.
    /// </param>
    public static IReadOnlyList<Story> Read(string path, Action<string>? notify = null) =>
        ListTable.Read(path, [From, To], [Grade, Pairs], ReadRow, notify);

    private static Story ReadRow(ListTable row)
    {
        var (from, to) = row.Span(From, To);
        var isCrisis = Field.Key(row.Text(Grade)) switch
        {
            "crisis" => true,
            "dispute" => false,
            _ => throw row.Refusal($"the grade must be crisis or dispute, not '{row.Text(Grade)}'"),
        };
        var pairs = row.Parts(Pairs).ConvertAll(pair => ReadPair(row, pair));
        return new(from, to, isCrisis, pairs, row.Name ?? row.Text(Pairs));
    }

    // A name may have a hyphen of its own, as in Guinea-Bissau-Senegal, so each is tried.
    private static (Actor One, Actor Other) ReadPair(ListTable row, ReadOnlySpan<byte> pair)
    {
        for (var at = 1; at < pair.Length; at++)
        {
            foreach (var dash in Dashes)
            {
                if (!pair[at..].StartsWith(dash))
                {
                    continue;
                }

                var one = Field.Trim(pair[..at]);
                var other = Field.Trim(pair[(at + dash.Length)..]);
                if (IsActor(one) && IsActor(other))
                {
                    return (row.ActorOf(one), row.ActorOf(other));
                }
            }
        }

        throw row.Refusal($"{Field.Show(pair)} is not a pair of countries such as RUS-UKR");
    }

    private static bool IsActor(ReadOnlySpan<byte> value) =>
        Actor.TryParse(value, out _) || CountryNames.TryFind(value, out _);
}
