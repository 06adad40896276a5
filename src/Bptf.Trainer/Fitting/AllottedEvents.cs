using Bptf.Model;
using Bptf.Model.Numerics;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Fitting;

/// <summary>
/// The events that a component is allotted, by row of each mode. With alpha they are its factors' gamma shapes, so they
/// describe a standing component and an episode alike, and those of two components can be added.
/// </summary>
/// <param name="Actors">The rows of the senders and of the receivers.</param>
/// <param name="Steps">From the window's first step on.</param>
internal sealed record AllottedEvents(
    IReadOnlyList<Actor> Actors, double[] Senders, double[] Receivers, double[] RootActions, double[] Steps)
{
    private const int Top = 10;

    /// <summary>Of a 90% credible interval.</summary>
    private const double Tail = 0.05;

    public double Alpha { get; init; } = new FitOptions().Alpha;

    public double Events => Steps.Sum();

    /// <summary>The two actors that take part in most of its events.</summary>
    public Pair Principals =>
        Enumerable.Range(0, Actors.Count).OrderByDescending(row => Senders[row] + Receivers[row]).Take(2)
            .ToList() is [var one, var other]
            ? new(Actors[one], Actors[other])
            : default;

    /// <summary>Those of one column of an event tensor's model.</summary>
    public static AllottedEvents Of(BptfModel model, IReadOnlyList<Actor> actors, int column)
    {
        double[] Events(int mode) =>
        [
            .. Enumerable.Range(0, model.Modes[mode].Rows)
                .Select(row => Math.Max(0, model.Modes[mode].Shape[(row * model.Components) + column] - model.Alpha)),
        ];

        var (senders, receivers) = (Events(EventTensor.Sender), Events(EventTensor.Receiver));
        return new(actors, senders, receivers, Events(EventTensor.Action), Events(EventTensor.Time))
        {
            Alpha = model.Alpha,
        };
    }

    /// <param name="other">Of the same actors and steps.</param>
    public AllottedEvents Plus(AllottedEvents other)
    {
        return this with
        {
            Senders = Sum(Senders, other.Senders),
            Receivers = Sum(Receivers, other.Receivers),
            RootActions = Sum(RootActions, other.RootActions),
            Steps = Sum(Steps, other.Steps),
        };

        static double[] Sum(double[] one, double[] other) => [.. one.Zip(other, (x, y) => x + y)];
    }

    /// <summary>
    /// Each step's factor over its volume, so that a growing feed makes no spike and a part step no dip.
    /// </summary>
    public double[] TimeFactors(double[] volumes) => [.. Steps.Zip(volumes, (events, volume) => Mean(events) / volume)];

    /// <param name="axis">Every step from the first to the last, with its row where it has one.</param>
    public ComponentSummary Summarise(int id, List<(DateOnly Step, int? Row)> axis, double[] volumes)
    {
        var time = TimeFactors(volumes);
        var total = time.Sum();
        var peak = Array.IndexOf(time, time.Max());
        return new(
            id,
            Gini.Coefficient(time),
            axis.First(at => at.Row == peak).Step,
            Math.Round(Events, 1),
            Leaders(Senders, row => (Actors[row].Code, Actors[row].Name)),
            Leaders(Receivers, row => (Actors[row].Code, Actors[row].Name)),
            Leaders(RootActions, row => (Actions.Code(row + 1), Actions.Name(row + 1))),
            [.. axis.Select(at => at.Row is { } row ? At(at.Step, row) : new(at.Step))]);

        StepLoading At(DateOnly step, int row)
        {
            var (weight, low, high) = Share(Steps[row], total * volumes[row]);
            return new(step, weight, low, high);
        }
    }

    private List<Loading> Leaders(double[] events, Func<int, (string Code, string Name)> label)
    {
        var total = events.Sum(Mean);
        return
        [
            .. from row in Enumerable.Range(0, events.Length).OrderByDescending(row => events[row]).Take(Top)
               let share = Share(events[row], total)
               select new Loading(label(row).Code, label(row).Name, share.Weight, share.Low, share.High),
        ];
    }

    /// <summary>The geometric mean, which the paper recommends for sparse factors.</summary>
    private double Mean(double events) => Math.Exp(GammaFunctions.Digamma(Alpha + events));

    private (double Weight, double Low, double High) Share(double events, double total)
    {
        var low = GammaDistribution.Quantile(Alpha + events, Tail);
        var high = GammaDistribution.Quantile(Alpha + events, 1 - Tail);
        return (Round(Mean(events)), Round(low), Round(high));

        // Six digits are more than a posterior holds, and a third of the size in JSON.
        double Round(double amount) => Math.Round(amount / total, 6);
    }
}
