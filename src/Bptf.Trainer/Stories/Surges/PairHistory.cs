using System.Runtime.InteropServices;
using Bptf.Model.Numerics;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>
/// Each pair's amount of some actions in a run of steps. A pair is expected to keep its recent share of everything, so
/// a weekend, a part step or a feed that doubles moves what is expected along with what is observed.
/// </summary>
internal sealed class PairHistory
{
    /// <summary>Row 0 is that of a pair that never appears.</summary>
    private readonly Dictionary<Pair, int> _rows = [];
    private readonly Dictionary<int, List<PairStep>> _candidates = [];
    private readonly Dictionary<int, Noise> _noise = [];
    private readonly Dictionary<int, bool> _persists = [];
    private readonly Column[] _columns;

    /// <param name="first">The first step of the run, and <paramref name="last"/> its last. All have the basis.</param>
    public PairHistory(Window window, ActionSet actions, Basis basis, int first, int last)
    {
        Window = window;
        Actions = actions;
        Basis = basis;
        First = first;
        _columns = [.. Enumerable.Range(first, last - first + 1).Select(step => Read(window.Steps[step]))];
        Expect();
    }

    public Window Window { get; }

    public ActionSet Actions { get; }

    public Basis Basis { get; }

    public SurgeRules Rules => Tuning.RulesFor(Basis);

    public int First { get; }

    /// <summary>The first step that has enough behind it to be scored.</summary>
    public int FirstSettled => First + Tuning.UnsettledSteps;

    public PairStep At(Pair pair, int step)
    {
        var column = _columns[step - First];
        var row = _rows.GetValueOrDefault(pair);
        var index = Array.IndexOf(column.Rows, row);
        return Score(index < 0 ? new(pair, 0, 0) : column.Totals[index], row, column);
    }

    /// <summary>Every pair that has anything in a step.</summary>
    public IEnumerable<PairStep> In(int step)
    {
        var column = _columns[step - First];
        return column.Totals.Select((total, i) => Score(total, column.Rows[i], column));
    }

    /// <summary>The pairs with enough over their expectation to be surging, the highest score first.</summary>
    public List<PairStep> Candidates(int step) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_candidates, step, out _) ??= FindCandidates(_columns[step - First]);

    /// <summary>How a pair that was never seen before would stand in a step of some volume, with some amount.</summary>
    public PairStep Unseen(int step, double volume, double amount) => Score(
        new(default, amount, Math.Min(amount, Tuning.UsualBreadth)),
        row: 0,
        _columns[step - First] with { Volume = volume, VolumeToCome = 0 });

    /// <summary>The noise of the steps before one.</summary>
    public Noise NoiseBefore(int step)
    {
        if (!_noise.TryGetValue(step, out var noise))
        {
            var columns = ColumnsBefore(step);
            var sums = Sums(columns);
            var pairs = sums.Sum(sum => Math.Min(1, sum));
            var volumes = Array.ConvertAll(columns, column => column.Volume);
            _noise[step] = noise = Noise.Measure(AmountsOfBusyPairs(columns, sums), pairs, volumes, Rules);
        }

        return noise;
    }

    /// <summary>Whether the steps before one behave like news, and not like independent draws.</summary>
    public bool PersistsBefore(int step)
    {
        if (!_persists.TryGetValue(step, out var persists))
        {
            var columns = ColumnsBefore(step);
            _persists[step] = persists = Persistence.IsShownBy(AmountsOfBusyPairs(columns, Sums(columns)));
        }

        return persists;
    }

    /// <summary>The amount in each column, of each pair that has enough to show a variance.</summary>
    private static List<double[]> AmountsOfBusyPairs(Column[] columns, double[] sums)
    {
        var amounts =
            Array.ConvertAll(sums, sum => sum >= Tuning.LeastEventsForVariance ? new double[columns.Length] : null);
        foreach (var (step, column) in columns.Index())
        {
            for (var i = 0; i < column.Rows.Length; i++)
            {
                amounts[column.Rows[i]]?[step] = column.Totals[i].Amount;
            }
        }

        return [.. amounts.OfType<double[]>()];
    }

    private Column[] ColumnsBefore(int step) =>
        _columns[(Math.Max(First, step - Tuning.Lookback) - First)..(step - First)];

    private double[] Sums(Column[] columns)
    {
        var sums = new double[_rows.Count + 1];
        Array.ForEach(columns, column => column.AddTo(sums));
        return sums;
    }

    private Column Read(StepData step)
    {
        var totals = step.Totals(Actions, Basis);
        var rows = new int[totals.Length];
        for (var i = 0; i < totals.Length; i++)
        {
            ref var row = ref CollectionsMarshal.GetValueRefOrAddDefault(_rows, totals[i].Pair, out var known);
            rows[i] = known ? row : row = _rows.Count;
        }

        return new(totals, rows, step.Volume(Basis));
    }

    private void Expect()
    {
        var decay = Math.Pow(0.5, 1 / Tuning.HalfLifeSteps);
        var past = new double[_rows.Count + 1];
        var pastVolume = 0.0;
        var pastSteps = 0.0;
        foreach (var (index, column) in _columns.Index())
        {
            column.Past = Array.ConvertAll(past, amount => (float)amount);
            column.PastVolume = pastVolume;
            if (Window.IsStillFilling(First + index))
            {
                column.VolumeToCome = Math.Max(0, (pastVolume / pastSteps) - column.Volume);
            }

            Doubles.Multiply(past, decay);
            column.AddTo(past);
            pastVolume = (decay * pastVolume) + column.Volume;
            pastSteps = (decay * pastSteps) + 1;
        }
    }

    private List<PairStep> FindCandidates(Column column)
    {
        var candidates = new List<PairStep>();
        for (var i = 0; i < column.Rows.Length; i++)
        {
            var (total, row) = (column.Totals[i], column.Rows[i]);
            var excess = total.Amount - (column.Share(row) * column.Volume);
            if (excess >= (Tuning.LeastRatio - 1) * column.Share(row) * (column.Volume + column.VolumeToCome))
            {
                candidates.Add(Score(total, row, column));
            }
        }

        return [.. candidates.OrderByDescending(pair => pair.Score).ThenBy(pair => pair.Pair.GetHashCode())];
    }

    private PairStep Score(PairTotal total, int row, Column column) => new(
        total.Pair,
        total.Amount,
        Expected: column.Share(row) * column.Volume,
        ToCome: column.VolumeToCome > 0 ? column.Share(row) * column.VolumeToCome : 0,
        Spread: Math.Pow(total.Breadth, Rules.BreadthPower));

    /// <summary>
    /// One step: the pairs that have anything in it, each with its row, and what all pairs had before it.
    /// </summary>
    private sealed record Column(PairTotal[] Totals, int[] Rows, double Volume)
    {
        public float[] Past { get; set; } = [];

        public double PastVolume { get; set; }

        public double VolumeToCome { get; set; }

        /// <summary>From earlier steps alone, so infinite for the first.</summary>
        public double Share(int row) => (Past[row] + Tuning.PriorEvents) / PastVolume;

        public void AddTo(double[] amountsByRow)
        {
            for (var i = 0; i < Rows.Length; i++)
            {
                amountsByRow[Rows[i]] += Totals[i].Amount;
            }
        }
    }
}
