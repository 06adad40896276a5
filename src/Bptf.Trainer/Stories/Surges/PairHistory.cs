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
    private static readonly double Decay = Math.Pow(0.5, 1 / Tuning.HalfLifeSteps);

    private readonly Dictionary<Pair, int> _rows = [];
    private readonly Dictionary<int, List<PairStep>> _candidates = [];
    private readonly Dictionary<int, Noise> _noise = [];
    private readonly Dictionary<int, bool> _persists = [];
    private readonly PairColumn[] _columns;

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
        var row = _rows.GetValueOrDefault(pair, -1);
        var index = Array.IndexOf(column.Rows, row);
        return index >= 0 ? column.Score(index, Rules) : column.Score(new(pair, 0, 0), PastOfAbsent(row, step), Rules);
    }

    /// <summary>Every pair that has anything in a step.</summary>
    public IEnumerable<PairStep> In(int step)
    {
        var column = _columns[step - First];
        return Enumerable.Range(0, column.Rows.Length).Select(index => column.Score(index, Rules));
    }

    /// <inheritdoc cref="PairColumn.Candidates"/>
    public List<PairStep> Candidates(int step) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_candidates, step, out _) ??=
            _columns[step - First].Candidates(Rules);

    /// <summary>How a pair that was never seen before would stand in a step of some volume, with some amount.</summary>
    public PairStep Unseen(int step, double volume, double amount) =>
        (_columns[step - First] with { Volume = volume, VolumeToCome = 0 })
            .Score(new(default, amount, Math.Min(amount, Tuning.UsualBreadth)), past: 0, Rules);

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
    private static List<double[]> AmountsOfBusyPairs(PairColumn[] columns, double[] sums)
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

    private PairColumn[] ColumnsBefore(int step) =>
        _columns[(Math.Max(First, step - Tuning.Lookback) - First)..(step - First)];

    private double[] Sums(PairColumn[] columns)
    {
        var sums = new double[_rows.Count];
        Array.ForEach(columns, column => column.AddTo(sums));
        return sums;
    }

    private PairColumn Read(StepData step)
    {
        var totals = step.Totals(Actions, Basis);
        var rows = new int[totals.Length];
        for (var i = 0; i < totals.Length; i++)
        {
            ref var row = ref CollectionsMarshal.GetValueRefOrAddDefault(_rows, totals[i].Pair, out var known);
            rows[i] = known ? row : row = _rows.Count - 1;
        }

        return new(totals, rows, step.Volume(Basis));
    }

    private void Expect()
    {
        var past = new double[_rows.Count];
        var pastVolume = 0.0;
        var pastSteps = 0.0;
        foreach (var (index, column) in _columns.Index())
        {
            column.Past = Array.ConvertAll(column.Rows, row => (float)past[row]);
            column.PastVolume = pastVolume;
            if (Window.IsStillFilling(First + index))
            {
                column.VolumeToCome = Math.Max(0, (pastVolume / pastSteps) - column.Volume);
            }

            Doubles.Multiply(past, Decay);
            column.AddTo(past);
            pastVolume = (Decay * pastVolume) + column.Volume;
            pastSteps = (Decay * pastSteps) + 1;
        }
    }

    /// <summary>The past of a pair that has nothing in a step: what it last had, decayed since.</summary>
    private double PastOfAbsent(int row, int step)
    {
        for (var earlier = step - 1; earlier >= First; earlier--)
        {
            var column = _columns[earlier - First];
            if (Array.IndexOf(column.Rows, row) is >= 0 and var index)
            {
                var after = (Decay * column.Past[index]) + column.Totals[index].Amount;
                return after * Math.Pow(Decay, step - 1 - earlier);
            }
        }

        return 0;
    }
}
