using Bptf.Reading.Tables;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Columns;

/// <summary>What every choice of a column goes by: the names, the values, and what the user has said.</summary>
internal sealed class ColumnCandidates(Table table, NamedColumns named, FileFindings findings)
{
    public Header Header { get; } = table.Header!;

    /// <summary>It is read only when a choice needs it.</summary>
    public RowSample Sample => field ??= new(table);

    public string FileName => table.Name;

    public byte Separator => table.Rows.Separator;

    public FileFindings Findings => findings;

    /// <inheritdoc cref="NamedColumns.Find"/>
    public int? Named(Role role) => named.Find(role, Header);

    /// <summary>Whether the user has left a column without a role.</summary>
    public bool IsFree(int column) => !named.Takes(column, Header);

    /// <summary>The free columns that have any of these keys, in the order of the keys.</summary>
    public List<int> WithKeys(params string[] keys) => Header.FindAll(keys).FindAll(IsFree);

    /// <summary>The first of some columns for a role, where the others would give the same counts.</summary>
    /// <param name="disagree">Whether two columns give different counts.</param>
    /// <returns>-1 where there are no columns.</returns>
    public int Only(Role role, List<int> columns, Func<int, int, bool> disagree)
    {
        foreach (var rival in columns.Skip(1))
        {
            if (disagree(columns[0], rival))
            {
                throw Ambiguous(
                    $"the {NamedColumns.WordFor(role)} may be in {Show(columns[0])} or in {Show(rival)}",
                    Choice(role, columns[0]),
                    Choice(role, rival));
            }
        }

        return columns.Count > 0 ? columns[0] : -1;
    }

    public string Show(int column) => $"'{Header.NameOf(column)}'";

    /// <summary>The words with which a user gives a column a role, or with -1, says that no column has it.</summary>
    public string Choice(Role role, int column) =>
        $"{NamedColumns.WordFor(role)}={(column < 0 ? "none" : Header.Reference(column))}";

    public InputException Ambiguous(string doubt, string one, string other) =>
        Refusal($"it can be read in two ways: {doubt}; say which with --columns {one} or --columns {other}");

    public InputException Refusal(string reason) => new(table.Name, Line, reason);

    public long? Line => Header.Line > 0 ? Header.Line : null;
}
