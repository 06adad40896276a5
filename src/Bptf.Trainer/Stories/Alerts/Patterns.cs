using Bptf.Shared.Alerts;
using Bptf.Trainer.Fitting.Windows;
using Bptf.Trainer.Stories.Articles;
using Bptf.Trainer.Stories.Episodes;
using Bptf.Trainer.Stories.Surges;

namespace Bptf.Trainer.Stories.Alerts;

/// <summary>Chooses a step's patterns: its largest affairs between states that no warning tells, each once.</summary>
internal sealed class Patterns(Detector detector, AlertWriter writer, Func<Pair, bool> isMuted)
{
    /// <param name="told">The warnings that are firing now and, in a late step, the alerts around it.</param>
    /// <param name="room">How many may be firing, beside muted ones.</param>
    /// <returns>Those that are firing now.</returns>
    public List<Alert> Update(List<Alert> before, List<Alert> told, int room)
    {
        var warnings = told.FindAll(alert => alert.Kind == AlertKind.Surge);
        var lasting = before.FindAll(pattern => !EndIfWarning(pattern, warnings));
        var chosen = new List<Candidate>();
        foreach (var candidate in room > 0 ? Candidates(lasting, told) : [])
        {
            var isTold = chosen.Exists(other => Repeats(candidate.Cast, other.Cast));
            if (!isTold && chosen.Count(other => !isMuted(other.Lead)) < room)
            {
                chosen.Add(candidate);
            }
        }

        foreach (var ended in lasting.Except(chosen.Select(candidate => candidate.Continues)))
        {
            writer.Resolve(ended!);
        }

        return chosen.ConvertAll(one => one.Affair is null ? one.Continues! : writer.Fire(one.Affair, one.Continues));
    }

    /// <summary>How well an affair carries on a firing pattern, or 0 where it is another story.</summary>
    private static double Continuity(Alert pattern, Affair affair)
    {
        var actors = StorySimilarity.OfActors(pattern.Actors, affair.Cast);
        var words = affair.Episode.IsOfArticles && pattern.Keywords.Count > 0
            ? StorySimilarity.OfWords(affair.Episode, pattern.Keywords)
            : 1;
        return actors >= Tuning.LastingCast && words >= Tuning.SameWords / 2 ? actors * words : 0;
    }

    private bool IsToldBy(Alert alert, Pair lead, IReadOnlyList<AlertActor> cast) =>
        Pair.Of(alert.Pairs[0]) == lead || Repeats(cast, alert.Actors);

    /// <summary>
    /// Much the same take part. Without words to tell them apart, a part of a cast is no other story.
    /// </summary>
    private bool Repeats(IReadOnlyList<AlertActor> cast, IReadOnlyList<AlertActor> told) =>
        StorySimilarity.OfActors(cast, told) >= Tuning.SameCast
        || (detector.History.Basis != Basis.Headlines && cast.All(actor => told.Any(one => one.Code == actor.Code)));

    private bool EndIfWarning(Alert pattern, List<Alert> warnings)
    {
        if (warnings.Find(warning => IsToldBy(warning, Pair.Of(pattern.Pairs[0]), pattern.Actors)) is not { } told)
        {
            return false;
        }

        writer.Withdraw(pattern with { Became = told.Id }, Reasons.BecameWarning(told));
        return true;
    }

    /// <summary>The best first.</summary>
    private List<Candidate> Candidates(List<Alert> firing, List<Alert> told)
    {
        var ofWarnings = told.Where(alert => alert.Kind == AlertKind.Surge).SelectMany(warning => warning.Pairs)
            .Select(pair => detector.Episodes.MainOf(detector.At(Pair.Of(pair)))).ToHashSet();
        var dispersion = detector.AllEvents.NoiseBefore(detector.Step).Dispersion;
        var affairs = detector.Episodes.All.Where(episode => !ofWarnings.Contains(episode))
            .Select(episode => Affair.Of(episode, dispersion)).OfType<Affair>()
            .Where(affair => affair.Pairs.Exists(detector.Watches))
            .Where(affair => !told.Exists(alert => IsToldBy(alert, affair.Pairs[0], affair.Cast)))
            .ToList();

        var candidates = new List<Candidate>();
        foreach (var pattern in firing)
        {
            var next = affairs.Where(affair => Continuity(pattern, affair) > 0)
                .MaxBy(affair => Continuity(pattern, affair) * affair.Score);
            affairs.Remove(next!);

            // The first hours of a step say too little to end a pattern, or to replace what a whole step said of it.
            if (writer.IsStillFilling && (next is null || (pattern.Step < writer.Date && next.Score < pattern.Score)))
            {
                candidates.Add(new(Affair: null, pattern));
            }
            else if (next is not null)
            {
                candidates.Add(new(next, pattern));
            }
        }

        candidates.AddRange(affairs.Where(detector.IsConvincing).Select(one => new Candidate(one, Continues: null)));
        return [.. candidates.OrderByDescending(candidate => candidate.Score)];
    }

    /// <param name="Affair">Null for a pattern that stays as it is.</param>
    private sealed record Candidate(Affair? Affair, Alert? Continues)
    {
        public IReadOnlyList<AlertActor> Cast => Affair?.Cast ?? Continues!.Actors;

        public Pair Lead => Affair?.Pairs[0] ?? Pair.Of(Continues!.Pairs[0]);

        public double Score => (Affair?.Score ?? Continues!.Score) * (Continues is null ? 1 : Tuning.FiringWeight);
    }
}
