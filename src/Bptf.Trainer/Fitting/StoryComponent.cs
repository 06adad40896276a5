using Bptf.Model;
using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Fitting;

/// <summary>
/// Infers an alert's own component. Standing relations take up all of a monitor's components, so a new story would
/// land in another's. Its senders, receivers and actions are fitted to the events by which the episode exceeds what was
/// expected. Its time factors are then folded in over the lead pair's past too: a component of the episode alone would
/// have the highest possible Gini coefficient, for a first clash and for one more day of a war alike.
/// </summary>
/// <param name="pairs">The lead first.</param>
/// <param name="onset">The episode's first step, and <paramref name="last"/> the one examined.</param>
internal sealed class StoryComponent(PairHistory events, IReadOnlyList<Pair> pairs, int onset, int last)
{
    /// <summary>One component has no rival to share its events with, so it settles at once.</summary>
    private static readonly FitOptions Options = new() { Components = 1, MinIterations = 3, Threads = 1 };

    private readonly List<Actor> _actors = [.. pairs.SelectMany(pair => new[] { pair.First, pair.Second }).Distinct()];

    private Window Window => events.Window;

    public ComponentSummary Infer(int id)
    {
        var episode = Enumerable.Range(onset, last - onset + 1).Select(Excess).ToList();
        var relation = BptfModel.Fit(Tensor(episode), Options).Model;

        var history = Enumerable.Range(0, last + 1).Select(step => step < onset ? Past(step) : Whole(step)).ToList();
        var model = relation.FoldIn(Tensor(history), EventTensor.Time, Options).Model;
        return new ComponentSummaries(model, _actors, [.. Window.Axis(0, last)], Volumes()).Summarise(0, id);
    }

    private List<CountCell> Whole(int step) => [.. pairs.SelectMany(pair => Cells(pair, step))];

    /// <summary>
    /// An earlier surge of the pair was another story, so only its expected events are of this one's past.
    /// </summary>
    private List<CountCell> Past(int step)
    {
        var counts = events.At(pairs[0], step);
        var wasSurge = step >= events.FirstSettled && events.IsSurging(counts, events.NoiseBefore(last));
        return [.. Scaled(Cells(pairs[0], step), wasSurge ? counts.Expected / counts.Observed : 1)];
    }

    private List<CountCell> Excess(int step) => [.. pairs.SelectMany(pair => Excess(pair, step))];

    private IEnumerable<CountCell> Excess(Pair pair, int step)
    {
        // Reports can surge while rows do not, and then all the rows are the best account of them.
        var counts = events.At(pair, step);
        var share = counts.Observed > counts.Expected ? 1 - (counts.Expected / counts.Observed) : 1;
        return Scaled(Cells(pair, step), share);
    }

    /// <summary>
    /// A share of some cells' events. The rounding is carried from cell to cell, so that their sum is right.
    /// </summary>
    private static IEnumerable<CountCell> Scaled(IEnumerable<CountCell> cells, double share)
    {
        var wanted = 0.0;
        var given = 0L;
        foreach (var cell in cells.OrderByDescending(cell => cell.Count))
        {
            wanted += share * cell.Count;
            var count = (long)Math.Ceiling(wanted - 1e-9) - given;
            given += count;
            yield return cell with { Count = count };
        }
    }

    private IEnumerable<CountCell> Cells(Pair pair, int step) => Window.Steps[step].Between(pair, events.Actions);

    /// <summary>In a step that an outage left nearly empty, one stray event must not pass for the peak.</summary>
    private double[] Volumes()
    {
        double[] totals = [.. Window.Steps.Take(last + 1).Select(step => (double)step.Total)];
        var least = totals.Order().ElementAt(totals.Length / 2) / 2;
        return [.. totals.Select((total, step) => step < onset ? Math.Max(total, least) : total)];
    }

    private CountTensor Tensor(List<List<CountCell>> steps)
    {
        var coordinates = new List<int>();
        var counts = new List<long>();
        foreach (var (time, cells) in steps.Index())
        {
            foreach (var (key, count) in cells)
            {
                coordinates.AddRange(_actors.IndexOf(key.Sender), _actors.IndexOf(key.Receiver), key.Action - 1, time);
                counts.Add(count);
            }
        }

        int[] dimensions = [_actors.Count, _actors.Count, Actions.Count, steps.Count];
        return new(dimensions, [.. coordinates], [.. counts], ObservedCells.OffDiagonal);
    }
}
