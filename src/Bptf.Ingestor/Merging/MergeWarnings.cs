using Bptf.Shared.Transport;
using static Bptf.Storage.Status.StatusWords;

namespace Bptf.Ingestor.Merging;

/// <summary>Says where a file met what the feed held in a way that the user may not mean, and how to say so.</summary>
internal static class MergeWarnings
{
    private const string IfACorrection = "if the file corrects those days, ingest it with --replace";

    /// <param name="hasListed">Whether the file has single events without ids.</param>
    public static IEnumerable<string> Of(StoreChange change, bool hasListed, bool replaces)
    {
        var addFlags = replaces ? "--replace --add" : "--add";
        if (change.Conflicting > 0)
        {
            yield return $"{Counted(change.Conflicting, "event")} not counted: an event of the same id and date came " +
                "before with other content. If the ids are only row numbers, ingest the file with --add; " +
                IfACorrection;
        }

        if (change.ReplacedCells > 0)
        {
            yield return $"its totals replaced those of {Counted(change.ReplacedCells, "cell")}, which went from " +
                $"{change.ReplacedOld:N0} events to {change.ReplacedNew:N0}. If both should count, ingest all the " +
                "files again with --replace --add";
        }

        if (change.WithinTotals > 0)
        {
            yield return $"{Counted(change.WithinTotals, "event")} not counted, but taken to be among totals that " +
                $"the feed has. If they are further events, ingest the file with {addFlags}";
        }

        if (hasListed && change.Duplicates > 0)
        {
            yield return $"{Counted(change.Duplicates, "event")} not counted, since the same rows came before, and " +
                "without ids they cannot be told apart. If they are further events, ingest the file with --add; " +
                IfACorrection;
        }
    }

    /// <param name="events">Those that were counted although the feed may have had them.</param>
    public static string OfOverlap(long events, bool adds) => adds
        ? $"{Counted(events, "event")} counted on top of what their cells had, as --add asks. If the file is a newer " +
            "version of an earlier one, ingest all the current files of those days with --replace --add"
        : $"{Counted(events, "event")} may now count twice: their cells had just as many from other rows, as when a " +
            $"list is saved again with other columns or decimal marks; {IfACorrection}";

    public static string OfRowsAddedAgain(long rows) =>
        $"{Counted(rows, "row")} that came before counted again, as --add asks. If the file is a newer version of an " +
        "earlier one, ingest all the current files of those days with --replace --add";

    public static string OfCellsLeft(long cells) =>
        $"the feed keeps {Counted(cells, "other cell")} on the same days, which this table does not have; " +
        IfACorrection;
}
