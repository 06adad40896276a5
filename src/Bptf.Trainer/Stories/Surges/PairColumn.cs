using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>One step of a <see cref="PairHistory"/>: the pairs that have anything in it, and their past.</summary>
/// <param name="Rows">The history's number for the pair of each total.</param>
internal sealed record PairColumn(PairTotal[] Totals, int[] Rows, double Volume)
{
    /// <summary>For the pair of each total: its amounts in the earlier steps, decayed and summed.</summary>
    public float[] Past { get; set; } = [];

    /// <summary>Likewise of the volumes.</summary>
    public double PastVolume { get; set; }

    public double VolumeToCome { get; set; }

    public PairStep Score(int index, SurgeRules rules) => Score(Totals[index], Past[index], rules);

    public PairStep Score(PairTotal total, double past, SurgeRules rules) => new(
        total.Pair,
        total.Amount,
        Expected: Share(past) * Volume,
        ToCome: VolumeToCome > 0 ? Share(past) * VolumeToCome : 0,
        Spread: Math.Pow(total.Breadth, rules.BreadthPower));

    /// <summary>The pairs with enough over their expectation to be surging, the highest score first.</summary>
    public List<PairStep> Candidates(SurgeRules rules)
    {
        var candidates = new List<PairStep>();
        for (var index = 0; index < Totals.Length; index++)
        {
            var share = Share(Past[index]);
            var excess = Totals[index].Amount - (share * Volume);
            if (excess >= (Tuning.LeastRatio - 1) * share * (Volume + VolumeToCome))
            {
                candidates.Add(Score(index, rules));
            }
        }

        return [.. candidates.OrderByDescending(pair => pair.Score).ThenBy(pair => pair.Pair.GetHashCode())];
    }

    public void AddTo(double[] amountsByRow)
    {
        for (var index = 0; index < Rows.Length; index++)
        {
            amountsByRow[Rows[index]] += Totals[index].Amount;
        }
    }

    /// <summary>From earlier steps alone, so infinite for the first.</summary>
    private double Share(double past) => (past + Tuning.PriorEvents) / PastVolume;
}
