using Bptf.Shared.Alerts;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Episodes;

/// <summary>
/// Gives an episode its time factors, by folding it in over the window's past. A component of one step would have the
/// highest possible Gini coefficient, for a first meeting and for one more day of a war alike.
/// </summary>
/// <param name="pairs">Those of the alert, the lead first.</param>
/// <param name="onset">The episode's first step, and <paramref name="last"/> the one examined.</param>
internal sealed class EpisodeHistory(
    Episode episode, PairHistory events, IReadOnlyList<Pair> pairs, int onset, int last)
{
    /// <summary>One unknown settles quickly.</summary>
    private const int Rounds = 10;

    private Window Window => events.Window;

    public ComponentSummary Summarise(int id)
    {
        List<Actor> actors = [.. episode.Cells.SelectMany(cell => (Actor[])[cell.Sender, cell.Receiver]).Distinct()];
        var (senders, receivers) = (new double[actors.Count], new double[actors.Count]);
        var actions = new double[Actions.Count];
        foreach (var cell in episode.Cells)
        {
            senders[actors.IndexOf(cell.Sender)] += cell.Events;
            receivers[actors.IndexOf(cell.Receiver)] += cell.Events;
            actions[cell.Action - 1] += cell.Events;
        }

        var parts = pairs.Select(PartOf).ToList();
        double[] steps = [.. Enumerable.Range(0, last + 1).Select(step => FoldIn(parts, step))];
        return new AllottedEvents(actors, senders, receivers, actions, steps)
            .Summarise(id, [.. Window.Axis(0, last)], Volumes());
    }

    /// <summary>
    /// How a pair's events in the last step divide between the episode and all else. The lead pair's dealings are the
    /// relation itself, so none of them is anything else.
    /// </summary>
    private Part PartOf(Pair pair)
    {
        var step = Window.Steps[last];
        var all = episode.IsOfArticles
            ? step.Reports.SelectMany(day => day.Articles).SelectMany(article => article.Reports)
                .Where(report => report.Pair == pair).Sum(report => report.CellsOf(ActionSet.All))
            : step.Between(pair, ActionSet.All).Sum(cell => cell.Count);
        var share = pair == pairs[0] ? 1 : Math.Min(1, episode.ByPair.GetValueOrDefault(pair) / Math.Max(1, all));
        var observed = Math.Max(1, events.At(pair, last).Observed);
        return new(pair, share * observed, (1 - share) * observed / step.Total);
    }

    /// <summary>
    /// The episode's events in a step, where each pair has y ~ Poisson(factor * own + other * volume).
    /// </summary>
    private double FoldIn(List<Part> parts, int step)
    {
        var counts = parts.ConvertAll(part => Count(part.Pair, step));
        var own = parts.Sum(part => part.Own);
        var allotted = counts.Sum();
        for (var round = 0; round < Rounds && allotted > 0; round++)
        {
            var factor = allotted / own;
            allotted = parts.Zip(counts, (part, count) => part.Own == 0
                ? 0
                : count * factor * part.Own / ((factor * part.Own) + (part.Other * Window.Steps[step].Total))).Sum();
        }

        return allotted;
    }

    /// <summary>
    /// An earlier surge of a pair was another story, so only its expected events are of this one's past.
    /// </summary>
    private double Count(Pair pair, int step)
    {
        var counts = events.At(pair, step);
        if (step >= onset)
        {
            return counts.Observed;
        }

        // The first steps have no expectation of their own, so they are held to that of the first that has one.
        if (step < events.FirstSettled)
        {
            var usualShare = events.At(pair, events.FirstSettled).Expected / Window.Steps[events.FirstSettled].Total;
            return Math.Min(counts.Observed, usualShare * Window.Steps[step].Total);
        }

        return events.NoiseBefore(last).IsSurging(counts) ? counts.Expected : counts.Observed;
    }

    /// <summary>In a step that an outage left nearly empty, one stray event must not pass for the peak.</summary>
    private double[] Volumes()
    {
        double[] totals = [.. Window.Steps.Take(last + 1).Select(step => (double)step.Total)];
        var least = totals.Order().ElementAt(totals.Length / 2) / 2;
        return [.. totals.Select((total, step) => step < onset ? Math.Max(total, least) : total)];
    }

    /// <param name="Own">Its events in the last step that are the episode's.</param>
    /// <param name="Other">The rest, as a share of the step's volume.</param>
    private sealed record Part(Pair Pair, double Own, double Other);
}
