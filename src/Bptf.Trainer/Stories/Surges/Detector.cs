using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>Finds what stands out in one step of a window, judged by the steps before it.</summary>
internal sealed class Detector
{
    private readonly FittedModel? _model;
    private readonly Actor[] _watch;
    private readonly Noise _noise;

    /// <param name="model">Null for the baseline, in which only their articles can join pairs.</param>
    public Detector(Histories histories, ActionSet actions, FittedModel? model, int step)
    {
        Step = step;
        History = histories.For(actions, step);
        Events = histories.OfEvents(actions);
        Vocabulary = new(histories.Window, step);
        _model = model;
        _watch = [.. histories.Window.Monitor.Watch.Select(Actor.Parse)];
        _noise = History.NoiseBefore(step);
    }

    public int Step { get; }

    /// <summary>What the step is judged by.</summary>
    public PairHistory History { get; }

    /// <summary>The counts of events, whatever it is judged by.</summary>
    public PairHistory Events { get; }

    public Vocabulary Vocabulary { get; }

    public Scale Scale => History.Scale;

    /// <summary>The step's surges, the highest score first. There is one for each firing alert.</summary>
    /// <param name="pairs">By default, all that surge.</param>
    public List<Surge> Surges(IEnumerable<Alert> firing, IReadOnlyList<SurgingPair>? pairs = null) =>
    [
        .. new StoryGrouping(History.Basis, Vocabulary).Group(pairs ?? SurgingPairs(Step), firing)
            .OrderByDescending(surge => surge.Score),
    ];

    public List<SurgingPair> SurgingPairs(int step)
    {
        // A dense feed has hundreds in every step, and only the top ones could add up to an alert.
        var most = 30 + (int)(10 * History.Window.Monitor.Sensitivity);
        return
        [
            .. History.Candidates(step)
                .Where(pair => _watch.Length == 0 || _watch.Any(pair.Pair.Includes))
                .Select(pair => new SurgingPair(pair, _noise.Chance(pair), History, step, _model))
                .Where(pair => pair.Chance <= Scale.MostChance)
                .Take(most),
        ];
    }

    /// <summary>
    /// A margin above the score that earlier steps' surges reached so often, and never within the noise.
    /// </summary>
    public double Threshold(double surgesPerStep)
    {
        var first = Math.Max(History.FirstSettled, Step - Tuning.Lookback);
        var grouping = new StoryGrouping(History.Basis, vocabulary: null);
        var scores = Enumerable.Range(first, Step - first)
            .SelectMany(past => grouping.Group(SurgingPairs(past), []))
            .Select(surge => surge.Score)
            .OrderDescending();
        var rank = Math.Max(1, (int)(surgesPerStep * (Step - first)));
        var least = Math.Max(Scale.LeastScore, Scale.LeastDispersions * _noise.Dispersion);
        return Math.Max(Scale.Margin * scores.ElementAtOrDefault(rank - 1), least);
    }

    /// <summary>
    /// Whether several articles tell of a surge, and it is more than the luckiest of all the noisy pairs.
    /// </summary>
    public bool IsConvincing(Surge surge)
    {
        var articles = surge.Pairs.SelectMany(pair => pair.Articles.Keys).Distinct().Count();
        if (articles < Scale.LeastArticles)
        {
            return false;
        }

        return Events.NoiseBefore(Step).Persists
            || surge.Pairs.Any(pair => pair.Chance * _noise.Pairs <= Tuning.FalseAlerts);
    }

    /// <summary>Whether someone should be woken.</summary>
    public bool IsCritical(Surge surge, double threshold)
    {
        if (History.Basis != Basis.Headlines)
        {
            // A quiet feed's threshold is low, so it must be far above the noise too.
            return surge.Score >= Tuning.CriticalThresholds * threshold
                && surge.Score >= Tuning.CriticalDispersions * _noise.Dispersion;
        }

        if (surge.Score < Tuning.CriticalWithForce * threshold)
        {
            return false;
        }

        return surge.Score >= Tuning.CriticalWithoutForce * threshold
            || MixOf(surge.Lead.Pair).ShareOf(ActionSet.Force) >= Tuning.ForceShare;
    }

    /// <summary>
    /// The first step of the run in which a pair has kept a score, which may be before anyone was watching.
    /// </summary>
    public int Onset(Pair pair, double score)
    {
        var onset = Step;
        while (onset > History.First + 1 && Surged(History.At(pair, onset - 1)))
        {
            onset--;
        }

        return onset;

        bool Surged(PairStep earlier) => earlier.Score >= score && History.IsSurging(earlier, _noise);
    }

    public ActionMix MixOf(Pair pair) => ActionMix.Of(History.Window.Steps[Step], pair, History.Actions, History.Basis);
}
