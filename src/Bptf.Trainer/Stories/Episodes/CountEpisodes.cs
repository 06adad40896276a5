using Bptf.Model.Episodes;
using Bptf.Shared.Counts;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Episodes;

/// <summary>Infers a step's episodes from its counts alone. Each cell is a sender, a receiver and an action.</summary>
internal static class CountEpisodes
{
    private const int Senders = 0, Receivers = 1, Actions = 2;
    private const int Components = 24, Rounds = 15;

    /// <summary>An episode is of few actors, and of many actions.</summary>
    private static readonly double[] Borrowed = [0.1, 0.1, 0.3];

    /// <summary>
    /// What a pair is expected to have without any episode: a share of its own moving average, and a share of what two
    /// actors of their sizes have by chance. The rest of the step is left for episodes.
    /// </summary>
    private const double OfAverage = 0.68, OfChance = 0.12;

    /// <param name="history">Of all actions.</param>
    public static List<Episode> Infer(PairHistory history, int step)
    {
        var data = history.Window.Steps[step];
        var tokens = new List<Token>();
        var senders = Index(data, Senders, key => key.Sender, tokens);
        var receivers = Index(data, Receivers, key => key.Receiver, tokens);
        var actions = Index(data, Actions, key => key.Action, tokens);

        // Episodes only add to what is expected, so a pair that is at its usual level can be in none.
        var raised = history.In(step).Where(pair => pair.Observed > pair.Expected).ToDictionary(pair => pair.Pair);
        var cells = Array.FindAll(data.Cells, cell => raised.ContainsKey(PairOf(cell)));
        var observations = Array.ConvertAll(cells, cell =>
        {
            var (sender, receiver) = (senders[cell.Key.Sender], receivers[cell.Key.Receiver]);
            var oneWay = raised[PairOf(cell)].Expected / 2;
            var usual = tokens[sender].Usual * tokens[receiver].Usual;
            var expected = (OfAverage * oneWay / usual) + (OfChance * data.Total);
            return new Observation([sender, receiver, actions[cell.Key.Action]], cell.Count, expected);
        });

        var byPair = Enumerable.Range(0, cells.Length).ToLookup(i => PairOf(cells[i]));
        var seeds = raised.Values.OrderByDescending(pair => pair.Deviance).Take(Components)
            .Select(pair => byPair[pair.Pair].ToList());
        return EpisodeInference.Fit(new(tokens, observations, Borrowed), [.. seeds], Rounds)
            .ConvertAll(component => Episode.OfCells(
                component.Members.Select(member => AllottedCell.Of(cells[member.Observation], member.Share)),
                component.Gain));
    }

    private static Pair PairOf(CountCell cell) => new(cell.Key.Sender, cell.Key.Receiver);

    /// <summary>Numbers the tokens of one mode, each with its share of the step.</summary>
    private static Dictionary<T, int> Index<T>(StepData step, int mode, Func<CellKey, T> tokenOf, List<Token> tokens)
        where T : notnull
    {
        var numbers = new Dictionary<T, int>();
        var totals = step.Cells.AggregateBy(cell => tokenOf(cell.Key), 0L, (sum, cell) => sum + cell.Count);
        foreach (var (token, events) in totals)
        {
            numbers[token] = tokens.Count;
            tokens.Add(new(mode, (double)events / step.Total));
        }

        return numbers;
    }
}
