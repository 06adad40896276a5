using Bptf.Trainer.Windows;

namespace Bptf.Trainer.Detection;

/// <summary>One pair's events in one step, beside what its earlier steps led one to expect.</summary>
/// <param name="Breadth">The effective number of cells, by direction and action, that the events fall in.</param>
internal sealed record PairStep(Pair Pair, double Observed, double Expected, double Breadth)
{
    /// <summary>
    /// The Poisson deviance of an excess, times its breadth. One story that is copied or miscoded fills one cell; a
    /// crisis has both sides doing many things.
    /// </summary>
    public double Score { get; } = Observed <= Expected
        ? 0
        : 2 * ((Observed * Math.Log(Observed / Expected)) - (Observed - Expected)) * Breadth;
}

/// <summary>
/// Each pair's count of some actions in each step. A pair is expected to keep its recent share of all events, so a
/// weekend, a part step or a feed that doubles moves what is expected along with what is observed.
/// </summary>
internal sealed class PairHistory
{
    private const double HalfLifeSteps = 8;

    /// <summary>Added to each pair's past, so that one never seen before is unlikely, not impossible.</summary>
    private const double PriorEvents = 1;

    private readonly Dictionary<Pair, Series> _pairs = [];
    private readonly Series _unseen;

    public PairHistory(Window window, ActionSet actions)
    {
        (Window, Actions) = (window, actions);
        _unseen = new(window.Steps.Count);
        foreach (var (t, step) in window.Steps.Index())
        {
            var (pair, series) = (default(Pair), _unseen);
            foreach (var (key, count) in step.Cells)
            {
                if (actions.Contains(key.Action))
                {
                    if (pair != new Pair(key.Sender, key.Receiver))
                    {
                        pair = new(key.Sender, key.Receiver);
                        series = _pairs.GetValueOrDefault(pair) ?? (_pairs[pair] = new(window.Steps.Count));
                    }

                    series.Observed[t] += count;
                    series.Squares[t] += (double)count * count;
                }
            }
        }

        double[] volumes = [.. window.Steps.Select(step => (double)step.Total)];
        foreach (var series in _pairs.Values.Append(_unseen))
        {
            series.Expect(volumes);
        }
    }

    public Window Window { get; }

    public ActionSet Actions { get; }

    /// <summary>Each pair's counts, step by step.</summary>
    public IEnumerable<double[]> Counts => _pairs.Values.Select(series => series.Observed);

    public PairStep At(Pair pair, int step) => _pairs.GetValueOrDefault(pair, _unseen).At(pair, step);

    /// <summary>The pairs with at least so many times the events expected of them.</summary>
    public IEnumerable<PairStep> Above(double ratio, int step) => _pairs
        .Where(pair => pair.Value.Observed[step] >= ratio * pair.Value.Expected[step])
        .Select(pair => pair.Value.At(pair.Key, step));

    private sealed class Series(int steps)
    {
        public double[] Observed { get; } = new double[steps];

        public double[] Squares { get; } = new double[steps];

        /// <summary>From earlier steps alone, so infinite for the first.</summary>
        public double[] Expected { get; } = new double[steps];

        public PairStep At(Pair pair, int t) =>
            new(pair, Observed[t], Expected[t], Observed[t] > 0 ? Observed[t] * Observed[t] / Squares[t] : 0);

        public void Expect(double[] volumes)
        {
            var decay = Math.Pow(0.5, 1 / HalfLifeSteps);
            double events = 0, volume = 0;
            for (var t = 0; t < volumes.Length; t++)
            {
                Expected[t] = (events + PriorEvents) / volume * volumes[t];
                (events, volume) = ((decay * events) + Observed[t], (decay * volume) + volumes[t]);
            }
        }
    }
}
