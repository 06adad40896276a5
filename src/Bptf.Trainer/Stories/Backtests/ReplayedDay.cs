using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Stories.Backtests;

/// <summary>A stored day, as much of it as had been published at some time.</summary>
internal sealed class ReplayedDay
{
    private readonly DayCounts _stored;
    private readonly DateTime _end;

    /// <summary>
    /// Its events that name their source, until the day is over and they have been folded into reports.
    /// </summary>
    private List<CameoEvent>? _events;

    /// <summary>Those published after the day, that are not out yet.</summary>
    private readonly List<CameoEvent> _late;

    public ReplayedDay(DayCounts stored, List<CameoEvent> events)
    {
        _stored = stored;
        _end = stored.Date.AddDays(1).ToDateTime(TimeOnly.MinValue);
        _events = events;
        _late = _events.FindAll(one => one.Published > _end);
        Counts = new(stored.Date, []);
    }

    public DayCounts Counts { get; private set; }

    public DayReports? Reports { get; private set; }

    /// <returns>Whether anything more of it is known now.</returns>
    public bool AdvanceTo(DateTime time)
    {
        if (time < _end)
        {
            // An event with no time of publication, like a table's cell, is known only when its day is over.
            var published = _events!.FindAll(one => one.Published != default && one.Published <= time);
            var before = Counts.Stamp;
            Counts = new(_stored.Date, CountCell.Sum([.. published.Select(one => new CountCell(one.Cell, one.Count))]));
            Reports = new(_stored.Date, published, Counts.Stamp.Total);
            return Counts.Stamp != before;
        }

        var arrived = _late.RemoveAll(one => one.Published <= time);
        if (_events is null && arrived == 0)
        {
            return false;
        }

        var unknown = _late.Select(one => new CountCell(one.Cell, -one.Count));
        Counts = _late.Count == 0 ? _stored : new(_stored.Date, CountCell.Sum([.. _stored.Cells, .. unknown]));
        if (_events is not null)
        {
            Reports = new(_stored.Date, _events, _stored.Stamp.Total);
            _events = null;
        }

        return true;
    }
}
