using Bptf.Shared.Time;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Episodes;

namespace Bptf.Trainer.Stories.Surges;

/// <summary>
/// Chooses what each step of a window is judged by, and builds each history once. A step is only ever compared with
/// steps that are measured the same way, so a feed that gains or loses its sources raises no alert by that.
/// </summary>
/// <param name="firstExamined">The first step that will be judged.</param>
internal sealed class Histories(Window window, int firstExamined)
{
    private readonly Dictionary<(ActionSet, Basis, int), PairHistory> _built = [];
    private (int Step, List<Episode> Episodes)? _inferred;

    public Window Window => window;

    /// <summary>
    /// Earlier steps need no reports: they no longer bear on the threshold, and little on expectations.
    /// </summary>
    public int FirstWithReports =>
        Math.Max(0, FirstJudgedByReports - Math.Min(StepsOfArticles, Tuning.Lookback + Tuning.UnsettledSteps));

    /// <summary>The first of the examined steps that has reports far enough back.</summary>
    public int FirstJudgedByReports => Math.Max(firstExamined, window.Newest - StepsOfArticles);

    private int StepsOfArticles => window.Monitor.Calendar.Size switch
    {
        StepSize.Day => Tuning.DaysOfArticles,
        StepSize.Week => Tuning.DaysOfArticles / 7,
        _ => Tuning.LeastStepsOfArticles,
    };

    public PairHistory OfEvents(ActionSet actions) => Build(actions, Basis.Events, 0, window.Newest);

    /// <summary>A step's episodes by its counts alone. The last are kept, so that they can be inferred ahead.</summary>
    public List<Episode> EpisodesOfCounts(int step)
    {
        if (_inferred?.Step != step)
        {
            _inferred = (step, CountEpisodes.Infer(OfEvents(ActionSet.All), step));
        }

        return _inferred.Value.Episodes;
    }

    /// <summary>The history on the best basis that a step shares with those just before it.</summary>
    public PairHistory For(ActionSet actions, int step)
    {
        var basis = window.Steps[step].Basis;
        var first = step;
        while (first > FirstWithReports && window.Steps[first - 1].Basis == basis)
        {
            first--;
        }

        if (basis == Basis.Events || step - first < Tuning.StepsToChangeBasis)
        {
            return OfEvents(actions);
        }

        var later = window.Steps.Skip(step + 1).TakeWhile(other => other.Basis == basis).Count();
        return Build(actions, basis, first, step + later);
    }

    private PairHistory Build(ActionSet actions, Basis basis, int first, int last)
    {
        if (!_built.TryGetValue((actions, basis, first), out var history))
        {
            _built[(actions, basis, first)] = history = new(window, actions, basis, first, last);
        }

        return history;
    }
}
