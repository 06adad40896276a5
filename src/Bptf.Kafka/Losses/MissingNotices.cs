using Bptf.Kafka.Consuming;
using Bptf.Kafka.Messages;
using Bptf.Kafka.Positions;

namespace Bptf.Kafka.Losses;

/// <summary>
/// Finds exports whose events were stored and whose notice never came, which leaves their time uncovered. Only Bptf's
/// own are followed, since another producer may send its notice hours later.
/// </summary>
internal sealed class MissingNotices(ConsumerContext context)
{
    private readonly ArrivalIndex _arrivals = new(context);
    private readonly ArrivalWriter _settled = new(context);

    /// <summary>Since when each export has stood as it does. One that still gains events is being published.</summary>
    private Dictionary<OpenExport, long> _quietSince = [];
    private GroupPosition? _checked;

    public bool AreAnyAwaited => _quietSince.Count > 0;

    public void NoteSettled(IEnumerable<string?> exportIds) => _settled.Add(
        new([], []) { Settled = [.. exportIds.OfType<string>().Where(id => ExportIds.KeyOf(id) is not null)] });

    /// <summary>Aggregators before version 1.2 do not note which notices they have settled.</summary>
    public void AssumeAllCame() => NoteSettled(FindOpen().Select(export => export.Id));

    /// <summary>Call it only while no notice waits, in any member or on its topic.</summary>
    public void Check(GroupPosition position)
    {
        if (ReferenceEquals(position, _checked))
        {
            return;
        }

        _checked = position;
        _quietSince = FindOpen()
            .ToDictionary(open => open, open => _quietSince.GetValueOrDefault(open, position.Timestamp));
        var overdue = _quietSince
            .Where(open => context.Time.GetElapsedTime(open.Value, position.Timestamp) >= context.Timing.NoticeOverdue)
            .Select(open => open.Key)
            .ToList();
        overdue.ForEach(new LossLog(context).RecordMissingNotice);
        NoteSettled(overdue.Select(export => export.Id));
    }

    private List<OpenExport> FindOpen()
    {
        _arrivals.Refresh();
        var settled = _arrivals.Settled.ToLookup(ExportIds.KeyOf);
        return
        [
            .. from run in _arrivals.Exports
               where run.Feed is not null
               group run by run.ExportId into runs
               let key = ExportIds.KeyOf(runs.Key)
               where key is not null && !settled[key].Any(id => string.CompareOrdinal(id, runs.Key) >= 0)
               let events = runs.Sum(run => run.Last - run.First + 1)
               select new OpenExport(runs.Key, runs.First().Feed!, runs.Max(run => run.LastDay), events),
        ];
    }
}

/// <summary>An export with stored events and no notice yet.</summary>
/// <param name="LastDay">The date of its newest event.</param>
internal sealed record OpenExport(string Id, string Feed, DateOnly LastDay, long Events);
