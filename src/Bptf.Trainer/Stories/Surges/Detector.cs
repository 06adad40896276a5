using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Storage.Monitors;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Episodes;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>Finds what stands out in one step of a window, judged by the steps before it.</summary>
internal sealed class Detector
{
    private readonly Actor[] _watch;
    private readonly Noise _noise;
    private double? _usualAmount;

    public Detector(Histories histories, int step, bool withModel)
    {
        var actions = ActionSet.Of(histories.Window.Monitor.Actions);
        Step = step;
        WithModel = withModel;
        History = histories.For(actions, step);
        Events = histories.OfEvents(actions);
        AllEvents = histories.OfEvents(ActionSet.All);
        Episodes = new(histories, History.Basis, step, () => SurgingPairs(step));
        Vocabulary = new(histories.Window, step);
        _watch = [.. histories.Window.Monitor.Watch.Select(Actor.Parse)];
        _noise = History.NoiseBefore(step);
    }

    public int Step { get; }

    /// <summary>False for the baseline, which infers no episodes.</summary>
    public bool WithModel { get; }

    /// <summary>What the step is judged by.</summary>
    public PairHistory History { get; }

    /// <summary>The counts of events, whatever it is judged by.</summary>
    public PairHistory Events { get; }

    /// <summary>The counts of all actions, and not only of the monitor's.</summary>
    public PairHistory AllEvents { get; }

    public StepEpisodes Episodes { get; }

    public Vocabulary Vocabulary { get; }

    private int FirstCompared => Math.Max(History.FirstSettled, Step - Tuning.Lookback);

    /// <summary>
    /// The largest chance of being noise that a new alert may have. In a feed that does not behave like news, it must
    /// be beyond the luckiest of all the pairs.
    /// </summary>
    private double ChanceAllowed => AllEvents.PersistsBefore(Step) ? 1 : Tuning.FalseAlerts / _noise.Pairs;

    /// <summary>What all pairs together have in a usual step.</summary>
    private double UsualAmount => _usualAmount ??= Usual(step => History.In(step).Sum(pair => pair.Observed));

    /// <summary>The step's surges, the highest score first. There is one for each firing alert.</summary>
    public List<Surge> Surges(IEnumerable<Alert> firing) =>
    [
        .. new StoryGrouping(History.Basis, WithModel ? Episodes : null).Group(SurgingPairs(Step), firing)
            .OrderByDescending(surge => surge.Score),
    ];

    public bool Watches(Pair pair) => _watch.Length == 0 || _watch.Any(pair.Includes);

    /// <summary>
    /// A margin above the score that earlier steps' surges reached so often, and never within the noise.
    /// </summary>
    /// <param name="isMuted">Nobody hears of such a pair, so its surges must not raise the bar for others.</param>
    public double Threshold(double surgesPerStep, Func<Pair, bool> isMuted)
    {
        var grouping = new StoryGrouping(History.Basis, episodes: null);
        var scores = Enumerable.Range(FirstCompared, Step - FirstCompared)
            .SelectMany(past => grouping.Group(SurgingPairs(past), []))
            .Where(surge => !isMuted(surge.Lead.Pair))
            .Select(surge => surge.Score)
            .OrderDescending();
        var rank = Math.Max(1, (int)(surgesPerStep * (Step - FirstCompared)));
        var reached = scores.ElementAtOrDefault(rank - 1);
        return Math.Max(History.Rules.Margin * reached, Tuning.LeastDispersions * _noise.Dispersion);
    }

    /// <summary>
    /// Whether several articles tell of a surge, and it is unlikely to be the luckiest of noisy pairs.
    /// </summary>
    public bool IsConvincing(Surge surge) =>
        (History.Basis != Basis.Headlines
            || surge.Pairs.SelectMany(pair => pair.Articles.Keys).Distinct().Count() >= Tuning.LeastArticles)
        && surge.Pairs.Any(pair => pair.Chance <= ChanceAllowed);

    /// <summary>Likewise for an affair, which is the luckiest of far more groups than there are pairs.</summary>
    public bool IsConvincing(Affair affair)
    {
        if (AllEvents.PersistsBefore(Step))
        {
            return true;
        }

        if (affair.Episode.IsOfArticles)
        {
            return affair.Episode.Gain >= Tuning.LuckiestGain;
        }

        var noise = AllEvents.NoiseBefore(Step);
        var pairs = affair.Pairs.ConvertAll(pair => AllEvents.At(pair, Step));
        var together = new PairStep(
            default, pairs.Sum(p => p.Observed), pairs.Sum(p => p.Expected), pairs.Sum(p => p.ToCome), Spread: 1);
        return noise.Chance(together) * noise.Pairs * noise.Pairs <= Tuning.FalseAlerts;
    }

    /// <summary>
    /// Whether someone should be woken. Scores grow with a feed's volume, so a surge must be large beside the whole
    /// feed as well as far above the threshold.
    /// </summary>
    public bool IsCritical(Surge surge, double threshold)
    {
        var least = Math.Max(Tuning.CriticalThresholds * threshold, History.Rules.CriticalShare * UsualAmount);
        return surge.Score >= least
            && surge.Pairs.Any(pair => pair.Chance * _noise.Pairs <= Tuning.FalseCriticalAlerts)
            && (surge.Score >= Tuning.CriticalWithoutForce * least
                || MixOf(surge.Lead.Pair).ShareOf(ActionSet.Force) >= Tuning.ForceShare);
    }

    /// <summary>What a pair that was never seen before would need in a usual step, to raise a warning.</summary>
    public DetectionLimit Limit(double threshold)
    {
        var volume = Usual(step => History.Window.Steps[step].Volume(History.Basis));
        var amount = History.Basis == Basis.Headlines ? Tuning.LeastArticles : 1;
        while (History.Unseen(Step, volume, amount) is var pair
            && (pair.Score < threshold || _noise.Chance(pair) > ChanceAllowed) && amount < int.MaxValue / 2)
        {
            amount += 1 + (amount / 20);
        }

        var unit = History.Basis == Basis.Events ? "events" : "reports";
        return new(amount, Math.Round(UsualAmount, 1), unit, TooThin: amount > Tuning.ThinShare * UsualAmount);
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

        bool Surged(PairStep earlier) => earlier.Score >= score && _noise.IsSurging(earlier);
    }

    public SurgingPair At(Pair pair) => Judge(History.At(pair, Step), Step);

    public ActionMix MixOf(Pair pair) => ActionMix.Of(History.Window.Steps[Step], pair, History.Actions, History.Basis);

    /// <summary>The median over the steps before.</summary>
    private double Usual(Func<int, double> of)
    {
        var first = Math.Max(History.First + 1, Step - Tuning.Lookback);
        return Enumerable.Range(first, Step - first).Select(of).Order().ElementAt((Step - first) / 2);
    }

    private SurgingPair Judge(PairStep pair, int step) => new(pair, _noise.Chance(pair), History, step);

    private List<SurgingPair> SurgingPairs(int step)
    {
        // A dense feed has hundreds in every step, and only the top ones could add up to an alert.
        var most = 30 + (int)(10 * History.Window.Monitor.Sensitivity);
        return
        [
            .. History.Candidates(step).Where(pair => Watches(pair.Pair)).Select(pair => Judge(pair, step))
                .Where(pair => pair.Chance <= Tuning.MostChance)
                .Take(most),
        ];
    }
}
