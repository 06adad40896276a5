using System.Text.RegularExpressions;
using Bptf.Reading.Fields;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Columns;

/// <summary>
/// Chooses the column that says how many events a row stands for. To miss it turns every total into 1, so a column of
/// whole numbers is left unread only where its name or the rows show that it is something else.
/// </summary>
internal static partial class CountChoice
{
    /// <summary>Fractions in a smaller share of the rows are mistakes in those rows.</summary>
    private const double FewShare = 0.1;

    /// <summary>Counts are seldom longer than this, and publishers' ids seldom shorter.</summary>
    private const int SmallDigits = 5;

    private static readonly string[] Sure =
        ["count", "counts", "numevents", "eventcount", "nevents", "events", "n", "frequency", "freq"];

    private static readonly string[] Likely = ["total", "value", "weight"];

    public static bool IsNamedIn(Header header) => header.Has(Sure);

    /// <param name="cell">The columns that say which cell a row is in.</param>
    /// <param name="url">The column of URLs, or -1.</param>
    public static int Choose(ColumnCandidates table, List<int> cell, bool hasIds, int url)
    {
        if (table.Named(Role.Count) is { } named)
        {
            return named;
        }

        var sure = table.WithKeys(Sure).Except(cell).ToList();
        if (sure.Count > 0)
        {
            var fitting = sure.FindAll(column => HoldsCounts(table, column));
            return fitting.Count > 0 ? Only(table, fitting) : sure[0];
        }

        var numbers = table.Header.Columns.Except(cell)
            .Where(column => table.IsFree(column) && MayBeCount(table, column)).ToList();
        var countLike = numbers.FindAll(column => IsNamedLikeACount(table, column));
        var likely = table.WithKeys(Likely).FindAll(column => !cell.Contains(column) && !table.Sample.IsEmpty(column));
        if (likely.Count > 0)
        {
            var fitting = likely.Where(
                column => HoldsCounts(table, column) && table.Sample.Share(column, IsFraction) < FewShare);
            var column = Only(table, [.. fitting.Union(countLike)]);
            return column >= 0 ? column : throw Doubt(table, likely[0], "but it holds more than whole numbers");
        }

        if (numbers.Count == 0)
        {
            return -1;
        }

        var isList = hasIds || url >= 0 || IsListOfEvents(table, cell, numbers);
        return ChooseByRows(table, numbers, countLike, hasIds, isList);
    }

    /// <summary>
    /// Refuses a column of ids that holds counts, as it does after pandas has counted the ids of each group.
    /// </summary>
    public static void CheckIds(ColumnCandidates table, List<int> cell, int id)
    {
        var sample = table.Sample;
        var rows = sample.Rows.Count;
        var areSmall = sample.Share(id, value => value.Length <= SmallDigits && IsWhole(table, value)) == 1;
        if (!areSmall || sample.Distinct(cell) < rows)
        {
            return;
        }

        var repeat = rows >= 4 && sample.Distinct([id]) * 4 <= rows * 3 && sample.Distinct([cell[0], id]) < rows;
        var hasOnlyGroups = table.Header.Columns.Except(cell).All(other => other == id || IsRowNumber(table, other));
        var followsTheGroups = table.Header.KeyOf(id) == "globaleventid" && id == table.Header.Width - 1
            && hasOnlyGroups && !CountsUp(table, id);
        if (repeat || followsTheGroups)
        {
            throw table.Ambiguous(
                $"{table.Show(id)} is named like ids, but its small numbers may be how many events a row stands for",
                table.Choice(Role.Count, id),
                table.Choice(Role.Id, repeat ? -1 : id));
        }
    }

    /// <summary>Whether a column only numbers the rows, as those do that pandas and R put first.</summary>
    public static bool IsRowNumber(ColumnCandidates table, int column)
    {
        if (RowNumberName().IsMatch(table.Header.KeyOf(column)) || (column == 0 && !table.Header.IsNamed(column)))
        {
            return true;
        }

        return column == 0 && table.Sample.Rows.Count > 2 && CountsUp(table, column);
    }

    /// <summary>Whether a column starts at 0 or 1, and goes up by one in each row.</summary>
    private static bool CountsUp(ColumnCandidates table, int column)
    {
        var first = table.Sample.Values(column).Take(100)
            .Select(value => Numbers.TryParseDigits(value, out var number) ? number : -1).ToList();
        return first is [0 or 1, ..] && first.Index().All(at => at.Item == first[0] + at.Index);
    }

    private static int ChooseByRows(
        ColumnCandidates table, List<int> numbers, List<int> countLike, bool hasIds, bool isList)
    {
        // In a list of events, a size is that of the event.
        if (countLike.Count > 0 && (!isList || !countLike.Exists(column => table.Header.KeyOf(column) == "size")))
        {
            return !hasIds ? Only(table, countLike) : throw Doubt(table, countLike[0], "though rows have ids");
        }

        numbers.RemoveAll(column => table.Sample.Share(column, value => value is [(byte)'1']) == 1);
        if (numbers.Count > 0 && !isList)
        {
            throw Doubt(table, numbers[0], "or something else");
        }

        foreach (var column in numbers.Intersect(countLike))
        {
            table.Findings.Warn($"each row was counted as one event; if {table.Show(column)} says how many it " +
                $"stands for, give --columns {table.Choice(Role.Count, column)}");
        }

        return -1;
    }

    /// <summary>
    /// A grouped table has each combination of its other columns once, and says nothing of single events.
    /// </summary>
    private static bool IsListOfEvents(ColumnCandidates table, List<int> cell, List<int> numbers)
    {
        var sample = table.Sample;
        var rows = sample.Rows.Count;
        var others = table.Header.Columns.Except(numbers).Where(column => !IsRowNumber(table, column)).ToList();
        bool DescribesEachRow(int column) => sample.Distinct([column]) == rows
            && sample.Mostly(column, value => Field.Decode(value).Any(char.IsLetter));

        return sample.Distinct(others) < rows
            || (sample.Distinct(cell) < rows && others.Except(cell).Any(DescribesEachRow));
    }

    private static bool MayBeCount(ColumnCandidates table, int column)
    {
        var isSomethingElse = !IsNamedLikeACount(table, column)
            && (OtherMeasure().IsMatch(table.Header.KeyOf(column)) || IsRowNumber(table, column));
        return !isSomethingElse && HoldsCounts(table, column) && table.Sample.Share(column, IsFraction) < FewShare
            && !DateChoice.HoldsDates(table, column);
    }

    private static bool IsNamedLikeACount(ColumnCandidates table, int column) =>
        table.Header.IsNamed(column) ? CountName().IsMatch(table.Header.KeyOf(column)) : column > 0;

    private static bool HoldsCounts(ColumnCandidates table, int column) =>
        table.Sample.Mostly(column, value => IsWhole(table, value));

    private static bool IsWhole(ColumnCandidates table, ReadOnlySpan<byte> value) =>
        Numbers.ReadCount(value, table.Separator, out _) is null;

    private static bool IsFraction(ReadOnlySpan<byte> value) => Fraction().IsMatch(Field.Decode(value));

    private static int Only(ColumnCandidates table, List<int> columns)
    {
        long CountIn(byte[] value) => Numbers.ReadCount(value, table.Separator, out var count) is null ? count : -1;

        return table.Only(
            Role.Count,
            columns,
            (one, other) => table.Sample.Disagree(one, other, (left, right) => CountIn(left) == CountIn(right)));
    }

    private static InputException Doubt(ColumnCandidates table, int column, string however) => table.Ambiguous(
        $"{table.Show(column)} may be how many events a row stands for, {however}",
        table.Choice(Role.Count, column),
        table.Choice(Role.Count, -1));

    /// <summary>What SQL engines, pandas, R and people call a count.</summary>
    [GeneratedRegex(
        "^(f[0-9]+|(col|c|expr|column)[0-9]+|0|size|len|cnt|nn|nb|num|number|qty|quantity|tally|sum|n?obs|n?rows"
        + "|records|occurrences|incidents|anzahl|(n|no|nb|num|number|total|sum|count)(of)?(events|rows|records)"
        + "|(events?|row|record|incident|daily|weekly|monthly|total|sum|num)(count|cnt|total|sum)s?"
        + "|count(star|1|all|.*eventid|id))$")]
    private static partial Regex CountName();

    /// <summary>Numbers that describe an event, and that event data is known to carry.</summary>
    [GeneratedRegex(
        "mention|article|numarts|sources|goldstein|tone|quad|penta|intensity|isroot|fatal|death|killed|casualt|injur"
        + "|wound|victim|participant|score|sever|priorit|confiden|rating|rank|level|precision|population|sentence|word"
        + "|page|version|geo|latit|longit|duration|added|(year|month|week|quarter|hour|minute|code|type|cow|class)$"
        + "|^(lat|lon|long|day|weekday|iso|flag|inter[12]|interaction)$|id$")]
    private static partial Regex OtherMeasure();

    [GeneratedRegex("^(unnamed0[0-9]*|index|idx|level0|indexlevel0|row|rowid|rownum|rownumber|rowno|rownames)$")]
    private static partial Regex RowNumberName();

    // Three digits after the mark may be thousands.
    [GeneratedRegex("^-|^[0-9]+[.,](?![0-9]{3}$)[0-9]*[1-9][0-9]*$|^0[.,]")]
    private static partial Regex Fraction();
}
