using Bptf.Reading.Fields;
using Bptf.Reading.Tables;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Columns;

/// <summary>The columns that give a row's action: its code in any spelling, its root, and its label. Or -1.</summary>
internal sealed record ChosenActions(int Code, int Root, int Label);

/// <summary>Chooses the columns that hold a table's actions.</summary>
internal static class ActionChoice
{
    private static readonly string[] Codes =
        ["eventcode", "cameocode", "cameoeventcode", "action", "actioncode", "cameo", "eventbasecode"];

    private static readonly string[] Roots =
        ["eventrootcode", "rootcode", "cameoroot", "cameorootcode", "eventroot", "rootaction", "root"];

    private static readonly string[] Labels = ["eventtext", "cameocodedescription", "actionname"];

    /// <summary>Names that tables also use for other things.</summary>
    private static readonly string[] Vague = ["code", "eventtype", "actiontype", "event", "type", "relation"];

    public static bool IsNamedIn(Header header) =>
        header.Has([.. Codes, .. Roots, .. Labels, .. Vague]) || header.Columns.Select(header.KeyOf).Any(NamesClasses);

    /// <summary>Whether a column's name says that it holds event codes rather than roots.</summary>
    public static bool NamesEventCodes(string key) =>
        key is "eventcode" or "cameocode" or "cameoeventcode" or "eventbasecode";

    /// <returns>The column whose name speaks most surely of an action, whatever it holds, or -1.</returns>
    public static int Likeliest(ColumnCandidates table) => table.Named(Role.Action)
        ?? table.WithKeys([.. Codes, .. Roots, .. Labels, .. Vague]).DefaultIfEmpty(-1).First();

    public static ChosenActions Choose(ColumnCandidates table)
    {
        List<int> Fitting(string[] keys) =>
            table.WithKeys(keys).FindAll(column => table.Sample.Mostly(column, value => PossibleRoots(value) != 0));

        // A few rows at odds are mistakes in those rows; more show that the columns mean different things.
        bool Disagree(int one, int other) => one >= 0 && other >= 0
            && table.Sample.Rows.Count(row => AreAtOdds(row[one], row[other])) * 10 > table.Sample.Rows.Count;

        var likeliest = Likeliest(table);
        var chosen = likeliest >= 0 ? likeliest : table.Header.Columns.FirstOrDefault(IsOfClasses, -1);
        bool IsOfClasses(int column) => NamesClasses(table.Header.KeyOf(column));
        if (chosen >= 0 && IsOfClasses(chosen))
        {
            throw TableErrors.OwnLabels(
                table.FileName,
                table.Line,
                $"{table.Show(chosen)} is no CAMEO root: QuadClass and its like group or score many actions. Export " +
                "EventRootCode too, or fit the file under its own labels with `bptf fit`");
        }

        if (table.Named(Role.Action) is { } named)
        {
            var agreeing = Fitting(Roots).Where(column => !Disagree(named, column));
            return Alone(table, named) with { Root = IsRoot(table, named) ? named : agreeing.FirstOrDefault(-1) };
        }

        var code = table.Only(Role.Action, Fitting(Codes), Disagree);
        var root = table.Only(Role.Action, Fitting(Roots), Disagree);
        var label = Fitting(Labels).FirstOrDefault(-1);
        if (code >= 0 || root >= 0 || label >= 0)
        {
            table.Only(Role.Action, [.. new[] { code, root }.Where(column => column >= 0)], Disagree);
            return new(code, root, label);
        }

        // Where no column holds actions, the rows of the likeliest will each say what is wrong with theirs. A vague
        // name does not stand in for a sure one unasked: its small numbers may be anything.
        var vague = table.Only(Role.Action, Fitting(Vague), Disagree);
        if (vague >= 0 && !Vague.Contains(table.Header.KeyOf(likeliest)) && !table.Sample.IsEmpty(likeliest))
        {
            throw TableErrors.OwnLabels(
                table.FileName,
                table.Line,
                $"{table.Show(likeliest)} does not hold CAMEO actions; if {table.Show(vague)} does, " +
                $"say so with --columns {table.Choice(Role.Action, vague)}");
        }

        return likeliest >= 0
            ? Alone(table, vague >= 0 ? vague : likeliest)
            : throw table.Refusal("no column is left for the action; name it with --columns action=NAME");
    }

    private static bool NamesClasses(string key) =>
        key.StartsWith("quad", StringComparison.Ordinal) || key.EndsWith("quadclass", StringComparison.Ordinal)
        || key is "eventquad" or "pentaclass" or "goldstein" or "goldsteinscale";

    private static bool IsRoot(ColumnCandidates table, int column) => Roots.Contains(table.Header.KeyOf(column));

    private static ChosenActions Alone(ColumnCandidates table, int column) =>
        new(column, IsRoot(table, column) ? column : -1, -1);

    private static bool AreAtOdds(byte[] one, byte[] other)
    {
        var roots = PossibleRoots(one);
        var otherRoots = PossibleRoots(other);
        return roots != 0 && otherRoots != 0 && (roots & otherRoots) == 0;
    }

    /// <summary>A bit for each root action that a value may stand for, with or without a lost zero.</summary>
    private static int PossibleRoots(ReadOnlySpan<byte> value)
    {
        value = ActionCodes.WithoutDecimals(value);
        if (!Numbers.TryParseDigits(value, out var number) || value.Length > 4)
        {
            return (1 << ActionLabels.Find(value)) & ~1;
        }

        var roots = CameoCode.TryParse(value, out var code) ? 1 << code.Action : 0;
        if (value[0] != '0' && (value.Length == 1 || ActionCodes.CanBePadded(number)))
        {
            roots |= 1 << (value[0] - '0');
        }

        return roots;
    }
}
