using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>What the reports on a pair say was done.</summary>
/// <param name="Kinds">The one or two kinds of action that most of them are of, in words.</param>
/// <param name="IsOneWay">Whether they clearly have the actor that did more acting on the other.</param>
internal sealed record ReportedActions(IReadOnlyList<string> Kinds, bool IsOneWay)
{
    /// <summary>The share from which a second kind is worth naming.</summary>
    private const double SecondKind = 0.2;

    /// <summary>So few reports or events can all go one way by chance.</summary>
    private const double LeastReports = 4, LeastEvents = 20;

    // Coders give "fight" to a shooting and to a war alike, so the words claim no more than both have.
    private static readonly string[] KindOfAction =
    [
        "statements", "appeals", "offers to cooperate", "talks", "diplomatic support", "cooperation", "aid",
        "concessions", "investigations", "demands", "criticism", "refusals", "threats", "protests", "military moves",
        "sanctions or cut ties", "coercion", "violence", "violence", "violence",
    ];

    public static ReportedActions Of(Detector detector, Pair pair)
    {
        var mix = detector.MixOf(pair);
        return new(KindsOf(mix.ShareOf), HasClearDirection(detector, pair, mix));
    }

    /// <param name="shareOf">Each root action's share.</param>
    public static List<string> KindsOf(Func<int, double> shareOf) =>
    [
        .. Enumerable.Range(1, Actions.Count)
            .GroupBy(action => KindOfAction[action - 1], shareOf)
            .Select(kind => (Name: kind.Key, Share: kind.Sum()))
            .OrderByDescending(kind => kind.Share)
            .Where((kind, place) => place == 0 || (place == 1 && kind.Share >= SecondKind))
            .Select(kind => kind.Name),
    ];

    private static bool HasClearDirection(Detector detector, Pair pair, ActionMix mix)
    {
        if (Math.Max(mix.ForwardShare, 1 - mix.ForwardShare) < Tuning.ClearDirection)
        {
            return false;
        }

        // A coder often takes the place of an attack for the attacker, and does so in every copy.
        var history = detector.History;
        if (history.Basis != Basis.Headlines)
        {
            return mix.Total >= LeastEvents && mix.ShareOf(ActionSet.Force) < SecondKind;
        }

        // Headlines mostly name the one that acts first, which is a second witness.
        var sender = mix.ForwardShare >= 0.5 ? pair.First : pair.Second;
        var telling = history.Window.Steps[detector.Step].ReportsOf(pair, history.Actions)
            .Select(report => report.Article).Where(article => article.NamesBoth(pair)).ToList();
        var agreeing = telling.Count(article => article.Named.First(pair.Includes) == sender);
        return agreeing >= LeastReports && agreeing >= Tuning.ClearDirection * telling.Count;
    }
}
