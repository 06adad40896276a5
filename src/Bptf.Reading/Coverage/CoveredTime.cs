using Bptf.Shared.Time;

namespace Bptf.Reading.Coverage;

/// <summary>Works out from a file's rows which time it covers.</summary>
public sealed class CoveredTime
{
    private const int StraysNamed = 3;

    /// <summary>It takes this many dates a week or a month apart to show a step that no name shows.</summary>
    private const int DatesThatShowAStep = 3;

    private readonly HashSet<Period> _added = [];
    private readonly RowsPerDay _days = new();
    private Period? _lastAdded;
    private List<DayRows> _body = [];

    /// <summary>The time that each of its dates stands for, once the file has been read.</summary>
    public StepSize Step { get; private set; }

    /// <summary>Its dates in order, without strays and those of rows that say when they were published.</summary>
    public IEnumerable<DateOnly> Dates => _body.Select(day => day.Day);

    /// <summary>Whether it is of a publisher whose files also carry a few late reports of much earlier days.</summary>
    internal bool MayHaveLateReports { get; set; }

    /// <summary>Whether its rows are totals, which may be those of weeks or months.</summary>
    internal bool HasTotals { get; set; }

    /// <summary>The step that the name or the form of its dates speaks of.</summary>
    internal StepSize NamedStep { get; set; }

    /// <param name="step">The time that each date stands for, where something other than the file shows it.</param>
    /// <param name="today">A week or month that is still running is covered up to this day.</param>
    public IReadOnlyList<Period> Periods(StepSize? step = null, DateOnly? today = null)
    {
        var periods = new List<Period>(_added);
        if (_body.Count > 0)
        {
            var calendar = new StepCalendar(step ?? Step, _body[0].Day.DayOfWeek);
            var lastDate = _body[^1].Day;
            var lastDay = Days.Min(calendar.LastDayOf(calendar.StartOf(lastDate)), today ?? Days.Latest);
            periods.Add(Period.OfDays(calendar.StartOf(_body[0].Day), lastDay > lastDate ? lastDay : lastDate));
        }

        return Joined(periods);
    }

    /// <summary>What to tell a user whose dates were taken for weeks or months.</summary>
    public static string Describe(StepSize step, DateOnly date) => step == StepSize.Week
        ? $"each date was taken for the week that starts on it; train with --step week --week-start " +
            date.DayOfWeek.ToString().ToLowerInvariant()
        : "each date was taken for its whole month; train with --step month";

    /// <summary>A row that says when its publisher added it.</summary>
    internal void AddPublished(Period added)
    {
        if (!ReferenceEquals(added, _lastAdded))
        {
            _lastAdded = added;
            _added.Add(added);
        }
    }

    /// <summary>A row of a file that covers every day from its first to its last.</summary>
    internal void AddDated(DateOnly day) => _days.Add(day);

    /// <summary>Sets strays aside and finds the step, once every row has been added.</summary>
    internal void Settle(FileFindings findings)
    {
        var days = _days.ToList();
        if (days.Count == 0)
        {
            return;
        }

        if (MayHaveLateReports)
        {
            days = StrayDays.WithoutLateReports(days);
        }

        _body = StrayDays.Body(days);
        if (_body.Count < days.Count)
        {
            findings.Warn(DescribeStrays([.. days.Except(_body)]));
        }

        Step = FindStep([.. Dates]);
        if (Step != StepSize.Day)
        {
            findings.Note(Describe(Step, _body[0].Day));
        }
    }

    private static List<Period> Joined(List<Period> periods)
    {
        var joined = new List<Period>();
        foreach (var period in periods.OrderBy(period => period.From))
        {
            if (joined.Count == 0 || joined[^1].To < period.From)
            {
                joined.Add(period);
            }
            else if (joined[^1].To < period.To)
            {
                joined[^1] = joined[^1] with { To = period.To };
            }
        }

        return joined;
    }

    private StepSize FindStep(List<DateOnly> dates)
    {
        var gaps = dates.Zip(dates.Skip(1), (one, next) => next.DayNumber - one.DayNumber).Order().ToList();
        bool Shows(StepSize step, int longestStep) => NamedStep == step
            || (HasTotals && dates.Count >= DatesThatShowAStep && gaps[(gaps.Count - 1) / 2] <= longestStep);

        var areMonths = dates.TrueForAll(date => date.Day == 1) || dates.TrueForAll(date => date.AddDays(1).Day == 1);
        if (areMonths && Shows(StepSize.Month, longestStep: 31))
        {
            return StepSize.Month;
        }

        var areWeeks = dates.TrueForAll(date => date.DayOfWeek == dates[0].DayOfWeek);
        return areWeeks && Shows(StepSize.Week, longestStep: 7) ? StepSize.Week : StepSize.Day;
    }

    private string DescribeStrays(List<DayRows> strays)
    {
        var rows = strays.Sum(day => day.Rows);
        var dates = string.Join(", ", strays.Take(StraysNamed).Select(day => day.Day.Iso()));
        var more = strays.Count > StraysNamed ? $" and {strays.Count - StraysNamed:N0} more" : "";
        var span = _body.Count == 1
            ? $"of {_body[0].Day.Iso()}"
            : $"from {_body[0].Day.Iso()} to {_body[^1].Day.Iso()}";
        return $"{(rows == 1 ? "1 row has a stray date" : $"{rows:N0} rows have stray dates")} ({dates}{more}), far " +
            $"from the others, which are {span}. Such a row is stored, but the file does not cover its day. If the " +
            "date is mistyped, take it out with `bptf forget`, and ingest the corrected file";
    }
}
