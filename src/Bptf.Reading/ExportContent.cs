using Bptf.Reading.Layouts;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;
using Bptf.Shared.Transport;

namespace Bptf.Reading;

/// <summary>One reading of a file, from its first row to its last.</summary>
public sealed class ExportContent(ExportFile file)
{
    /// <summary>GDELT's two versions have been published side by side since this day.</summary>
    private static readonly DateOnly FirstDayOfGdelt2 = new(2015, 2, 18);

    /// <summary>The narrowest of GDELT's whole rows. A table with fewer columns is a selection.</summary>
    private const int WholeGdeltRow = 57;

    private InputException? _passedOver;

    public ExportFile File => file;

    public FileFindings Findings { get; } = new();

    /// <summary>A part for each feed that has a sound row.</summary>
    public List<FeedPart> Parts { get; } = [];

    /// <summary>Whether any row gave an event or a total.</summary>
    public bool HasEvents => Findings.Actors > 0;

    public bool HasListed => Parts.Exists(part => part.HasListed);

    /// <summary>How each of its tables was read, but for those in a publisher's own layout.</summary>
    public List<TableReading> Readings { get; } = [];

    /// <summary>Whether a table in it has nothing to show that its actors and actions are CAMEO's.</summary>
    internal bool HasOwnTable { get; private set; }

    /// <summary>Null where the file has one table, or all its rows are to be added.</summary>
    internal RepeatedRows? Repeats { get; private set; }

    /// <summary>Gives the single events as it comes to them. Totals are added up in the <see cref="Parts"/>.</summary>
    /// <exception cref="InputException">The file is damaged, perhaps after some events have been given.</exception>
    internal IEnumerable<EventBatch> Read(ExportSource source, CancellationToken cancellation)
    {
        var versionIsAssumed = false;
        source.PassedOver.ForEach(Findings.Note);
        Repeats = source.Members.Count > 1 && !file.Options.Adds ? new() : null;
        foreach (var member in source.Members)
        {
            Repeats?.StartTable();
            using var table = Open(member);
            if (table is null)
            {
                continue;
            }

            var normaliser = new RowNormaliser(table, this);
            while (normaliser.ReadUntilBatchIsFull() is { } part)
            {
                cancellation.ThrowIfCancellationRequested();
                yield return part.TakeBatch();
            }

            Describe(table, normaliser);
            versionIsAssumed |= table.Layout is { Feed: Feeds.Gdelt1, Width: < WholeGdeltRow };
        }

        if (Findings.Rows == 0)
        {
            throw _passedOver ?? new InputException(file.Name, null, "it is empty: it has no rows");
        }

        foreach (var part in Parts)
        {
            part.Cells.Sum();
            part.Time.Settle(Findings);
            if (part.Pending > 0)
            {
                yield return part.TakeBatch();
            }
        }

        NoteFeeds(versionIsAssumed);
        WarnOfRepeats();
    }

    public FeedPart PartOf(string formatsFeed)
    {
        var feed = file.Feed ?? formatsFeed;
        foreach (var part in Parts)
        {
            if (part.Feed == feed)
            {
                return part;
            }
        }

        Parts.Add(new(feed, file.Name));
        return Parts[^1];
    }

    private EventTable? Open(TextSource member)
    {
        try
        {
            return EventTable.Open(member, file.Options, Findings);
        }
        catch (InputException error) when (member.IsOptional && error.IsForNoHeader())
        {
            _passedOver ??= error;
            Findings.Note($"'{Path.GetFileName(member.Name)}' was passed over: {error.Reason}");
            return null;
        }
    }

    private void Describe(EventTable table, RowNormaliser normaliser)
    {
        HasOwnTable |= table.Layout.Format == Format.Table;
        if (normaliser.Part is { } part)
        {
            part.Time.HasTotals |= table.Layout.Kind == RowKind.Totals;
            part.Time.NamedStep = table.Layout.Dates.Step;
        }

        if (!table.IsAsPublished)
        {
            var feed = normaliser.Part?.Feed ?? file.Feed ?? table.Layout.Feed;
            Readings.Add(TableReading.Of(table, feed, normaliser.Codes));
        }
    }

    private void WarnOfRepeats()
    {
        if (Findings.Repeated > 0)
        {
            Findings.Warn("rows that an earlier sheet or file in it has too were counted once: " +
                $"{Findings.Repeated:N0}. If they are further events, ingest it with --replace --add");
        }

        if (Repeats is { TotalsAddedUp: > 0 and var totals })
        {
            Findings.Warn("totals were added to those that an earlier sheet or file in it gives their cells: " +
                $"{totals:N0}. If one repeats another, take it out and ingest the file with --replace");
        }
    }

    private void NoteFeeds(bool versionIsAssumed)
    {
        if (Parts.Count > 1)
        {
            var feeds = string.Join(" and ", Parts.Select(part => part.Feed));
            Findings.Note($"it mixes formats, which were counted apart as {feeds}");
        }

        // Rows that have DATEADDED show their version by it, and are not among the dates.
        if (versionIsAssumed && file.Feed is null
            && Parts.Exists(part => part.Feed == Feeds.Gdelt1 && part.Time.Dates.Any(day => day >= FirstDayOfGdelt2)))
        {
            Findings.Warn(
                $"its columns fit both GDELT 1.0 and 2.0, and it was assumed to be 1.0, of feed {Feeds.Gdelt1}; " +
                $"say which with --feed {Feeds.Gdelt1} or --feed {Feeds.Gdelt2}, or give a feed of your own");
        }
    }
}
