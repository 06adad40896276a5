using Bptf.Model;
using Bptf.Shared.Cameo;
using Bptf.Shared.Monitors;

namespace Bptf.Trainer.Fitting;

/// <summary>Puts names and dates to the components of an event tensor's model.</summary>
/// <param name="axis">Every step from the first to the last, with its row of time factors where it has one.</param>
/// <param name="volumes">What to divide each row of time factors by.</param>
internal sealed class ComponentSummaries(
    BptfModel model, IReadOnlyList<Actor> actors, IReadOnlyList<(DateOnly Step, int? Row)> axis, double[] volumes)
{
    private const int Top = 10;
    private const double Credibility = 0.9;

    private readonly Factorization _factors = model.Estimate();

    /// <summary>In Gini order, without those that explain no event: their time factors are only the prior's.</summary>
    public List<ComponentSummary> Rank(IReadOnlyList<int> ids) =>
    [
        .. Enumerable.Range(0, model.Components).Where(k => Events(k) >= 1).Select(k => Summarise(k, ids[k]))
            .OrderByDescending(component => component.Gini),
    ];

    // Six digits are more than a posterior holds, and a third of the size in JSON.
    private static double Round(double share) => Math.Round(share, 6);

    private ComponentSummary Summarise(int k, int id)
    {
        double[] time = [.. _factors.Modes[EventTensor.Time].Column(k).Zip(volumes, (factor, volume) => factor / volume)];
        var (peak, total) = (Array.IndexOf(time, time.Max()), time.Sum());
        return new(
            id,
            Gini.Coefficient(time),
            axis.First(step => step.Row == peak).Step,
            Math.Round(Events(k), 1),
            Leaders(EventTensor.Sender, k, row => (actors[row].Code, actors[row].Name)),
            Leaders(EventTensor.Receiver, k, row => (actors[row].Code, actors[row].Name)),
            Leaders(EventTensor.Action, k, row => (Actions.Code(row + 1), Actions.Name(row + 1))),
            [.. axis.Select(step => step.Row is { } row ? At(step.Step, row) : new(step.Step))]);

        StepLoading At(DateOnly step, int row)
        {
            var (weight, low, high) = Share(EventTensor.Time, row, k, total * volumes[row]);
            return new(step, weight, low, high);
        }
    }

    private List<Loading> Leaders(int mode, int k, Func<int, (string Code, string Name)> label)
    {
        var column = _factors.Modes[mode].Column(k);
        var total = column.Sum();
        return
        [
            .. from row in Enumerable.Range(0, column.Length).OrderByDescending(row => column[row]).Take(Top)
               let share = Share(mode, row, k, total)
               select new Loading(label(row).Code, label(row).Name, share.Weight, share.Low, share.High),
        ];
    }

    private (double Weight, double Low, double High) Share(int mode, int row, int k, double total)
    {
        var (low, high) = model.Modes[mode].CredibleInterval(row, k, Credibility);
        return (Round(_factors.Modes[mode][row, k] / total), Round(low / total), Round(high / total));
    }

    /// <summary>A shape is alpha plus the events allotted to its factor.</summary>
    private double Events(int k)
    {
        var actions = model.Modes[EventTensor.Action];
        return Enumerable.Range(0, actions.Rows).Sum(row => actions.Shape[(row * model.Components) + k] - model.Alpha);
    }
}
