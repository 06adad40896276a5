using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Fitting.Windows;

/// <summary>
/// The counts of one time step, sorted by key, and the reports behind them where those have been read.
/// </summary>
internal sealed class StepData(DateOnly step, CountCell[] cells)
{
    private readonly Dictionary<(ActionSet, Basis), PairTotal[]> _totals = [];

    public DateOnly Step => step;

    public CountCell[] Cells => cells;

    public long Total { get; } = cells.Sum(cell => cell.Count);

    /// <summary>Those of its days that have events.</summary>
    public IReadOnlyList<DayStamp> Days { get; private init; } = [];

    /// <summary>One for each of <see cref="Days"/>, or none for a step too old to need them.</summary>
    public IReadOnlyList<DayReports> Reports { get; set; } = [];

    /// <summary>The best that all its days can be judged by.</summary>
    public Basis Basis => Reports.Count == 0 ? Basis.Events : Reports.Min(day => day.Basis);

    public static StepData Of(DateOnly step, IReadOnlyList<DayCounts> days)
    {
        CountCell[] cells = days is [var only] && only.Date == step
            ? only.Cells
            : CountCell.Sum([.. days.SelectMany(day => day.Cells, (_, cell) => cell with { Key = cell.Key.On(step) })]);
        return new(step, cells) { Days = [.. days.Select(day => day.Stamp)] };
    }

    /// <summary>The cells of some actions between two actors, in both directions.</summary>
    public IEnumerable<CountCell> Between(Pair pair, ActionSet actions) =>
        From(pair.First, pair.Second).Concat(From(pair.Second, pair.First))
            .Where(cell => actions.Contains(cell.Key.Action));

    /// <summary>The reports of some actions between two actors.</summary>
    public IEnumerable<Report> ReportsOf(Pair pair, ActionSet actions) =>
        Reports.SelectMany(day => day.Reports[pair]).Where(report => report.CellsOf(actions) > 0);

    /// <summary>How much there is of everything, which a pair's share is taken of.</summary>
    public double Volume(Basis basis) => basis == Basis.Events ? Total : Reports.Sum(day => day.Volume);

    /// <summary>The total of each pair that has any. They are kept, since every later refit asks again.</summary>
    public PairTotal[] Totals(ActionSet actions, Basis basis)
    {
        if (!_totals.TryGetValue((actions, basis), out var totals))
        {
            totals = basis == Basis.Events
                ? PairTotal.OfCells(cells, actions)
                : PairTotal.OfReports(this, actions, basis);
            _totals[(actions, basis)] = totals;
        }

        return totals;
    }

    private ArraySegment<CountCell> From(Actor sender, Actor receiver) =>
        CountCell.Between(cells, new(step, sender, receiver, 0), new(step, sender, receiver, Actions.Count + 1));
}
