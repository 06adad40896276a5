using Bptf.Reading.Columns;
using Bptf.Reading.Fields;
using Bptf.Reading.Tables;

namespace Bptf.Reading.Tensors;

/// <summary>The columns of a table that are a tensor's modes, and the one that has its counts.</summary>
/// <param name="Names">What each mode is called. The last is time.</param>
/// <param name="Labels">The column of each mode that is read as it is written.</param>
/// <param name="Dates">Where the last mode's dates are, or null where it too is among the labels.</param>
/// <param name="IsDyadic">Whether the first two modes are senders and receivers, and so share their labels.</param>
internal sealed record ModeColumns(string[] Names, int[] Labels, DateColumns? Dates, int Count, bool IsDyadic)
{
    public IEnumerable<int> All => Labels
        .Concat(Dates?.All ?? [])
        .Append(Count).Where(column => column >= 0);

    /// <summary>Senders, receivers, actions if there are any, and time.</summary>
    public static ModeColumns OfEvents(ColumnCandidates table)
    {
        var (sender, receiver) = ActorChoice.Choose(table);
        var action = ActionChoice.Likeliest(table);
        var dates = DateChoice.Choose(table);
        string[] names = action < 0 ? ["senders", "receivers", "time"] : ["senders", "receivers", "actions", "time"];
        int[] labels = action < 0 ? [sender, receiver] : [sender, receiver, action];
        return Create(table, names, labels, dates, isDyadic: true);
    }

    public static ModeColumns Named(ColumnCandidates table, IReadOnlyList<string> names)
    {
        int[] columns = [.. names.Select(table.Header.FindNamed)];
        if (columns.Distinct().Count() < columns.Length)
        {
            throw table.Refusal("--modes names a column twice");
        }

        var dates = DateChoice.Whole(table, columns[^1]);
        return Create(table, [.. columns.Select(table.Header.NameOf)], columns[..^1], dates, isDyadic: false);
    }

    /// <summary>How the columns were read, in words.</summary>
    public string Describe(Header header)
    {
        var time = All.Except(Labels).Where(column => column != Count).Select(header.NameOf);
        string[] modes = [.. Labels.Select(header.NameOf), .. Dates is null ? [] : new[] { string.Join('+', time) }];
        var unread = header.Columns.Except(All).Select(header.NameOf).DefaultIfEmpty("none");
        return $"read under its own labels; modes: {string.Join(", ", modes)}; " +
            $"count: {(Count < 0 ? "1 for each row" : header.NameOf(Count))}; unread: {string.Join(", ", unread)}";
    }

    private static ModeColumns Create(
        ColumnCandidates table, string[] names, int[] labels, DateColumns dates, bool isDyadic)
    {
        // Steps may also be numbers, or names such as "2024 Q1".
        var hasDates = dates.Date < 0 || DateChoice.HoldsDates(table, dates.Date);
        var modes = hasDates
            ? new ModeColumns(names, labels, dates, Count: -1, isDyadic)
            : new ModeColumns(names, [.. labels, dates.Date], Dates: null, Count: -1, isDyadic);
        var hasIds = table.Header.FindAll("globaleventid", "eventid", "id").Except(modes.All).Any();
        var url = table.Header.Find("url", "sourceurl", "link");
        return modes with { Count = CountChoice.Choose(table, [.. modes.All], hasIds, url) };
    }
}
