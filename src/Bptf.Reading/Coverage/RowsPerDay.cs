namespace Bptf.Reading.Coverage;

/// <summary>How many rows a file has for each day. Rows of one day tend to come together, and are counted so.</summary>
internal sealed class RowsPerDay
{
    private readonly Dictionary<DateOnly, long> _rows = [];
    private DateOnly _day;
    private long _run;

    public void Add(DateOnly day)
    {
        if (day != _day)
        {
            EndRun();
            _day = day;
        }

        _run++;
    }

    /// <summary>The days in order.</summary>
    public List<DayRows> ToList()
    {
        EndRun();
        return [.. _rows.OrderBy(day => day.Key).Select(day => new DayRows(day.Key, day.Value))];
    }

    private void EndRun()
    {
        if (_run > 0)
        {
            _rows[_day] = _rows.GetValueOrDefault(_day) + _run;
            _run = 0;
        }
    }
}

internal sealed record DayRows(DateOnly Day, long Rows);
