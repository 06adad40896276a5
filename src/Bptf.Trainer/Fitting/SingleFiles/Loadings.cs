using Bptf.Model;
using Bptf.Shared.Alerts;

namespace Bptf.Trainer.Fitting.SingleFiles;

/// <summary>A model's factors as people read them: as shares, with credible intervals.</summary>
internal sealed class Loadings(BptfModel model)
{
    private const int Top = 10;
    private const double Credibility = 0.9;

    public Factorization Factors { get; } = model.Estimate();

    /// <summary>Without those that explain no event: their factors are only the prior's.</summary>
    public IEnumerable<int> LiveComponents => Enumerable.Range(0, model.Components).Where(k => Events(k) >= 1);

    /// <summary>A shape is alpha plus the events allotted to its factor.</summary>
    public double Events(int k)
    {
        var mode = model.Modes[0];
        var events = Enumerable.Range(0, mode.Rows).Sum(row => mode.Shape[(row * model.Components) + k] - model.Alpha);
        return Math.Round(events, 1);
    }

    /// <summary>
    /// Each factor is taken times its rate, which makes its weight its share of the component's events. Where the
    /// diagonal is missing, the bare factor of a relation's hub can grow without limit and hide all its partners.
    /// </summary>
    public List<Loading> Leaders(int mode, int k, Func<int, (string Code, string Name)> label)
    {
        double Rate(int row) => model.Modes[mode].Rate[(row * model.Components) + k];
        double[] column = [.. Factors.Modes[mode].Column(k).Select((factor, row) => factor * Rate(row))];
        var total = column.Sum();
        return
        [
            .. from row in Enumerable.Range(0, column.Length).OrderByDescending(row => column[row]).Take(Top)
               let share = Share(mode, row, k, total / Rate(row))
               select new Loading(label(row).Code, label(row).Name, share.Weight, share.Low, share.High),
        ];
    }

    public (double Weight, double Low, double High) Share(int mode, int row, int k, double total)
    {
        var (low, high) = model.Modes[mode].CredibleInterval(row, k, Credibility);
        return (Round(Factors.Modes[mode][row, k] / total), Round(low / total), Round(high / total));

        // Six digits are more than a posterior holds, and a third of the size in JSON.
        static double Round(double share) => Math.Round(share, 6);
    }
}
