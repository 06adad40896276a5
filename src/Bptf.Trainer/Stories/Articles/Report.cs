using System.Numerics;
using Bptf.Shared.Cameo;
using Bptf.Trainer.Fitting.Windows;

namespace Bptf.Trainer.Stories.Articles;

/// <summary>All that one article says of one pair, however many rows the coder made of it.</summary>
internal sealed class Report(NewsArticle article, Pair pair)
{
    private ActorRole _role;

    public NewsArticle Article => article;

    public Pair Pair => pair;

    /// <summary>The actions of the pair's first actor toward its second.</summary>
    public ActionSet Forward { get; private set; }

    public ActionSet Backward { get; private set; }

    /// <summary>What it counts for, going by what the publisher says alone.</summary>
    public double Credibility => _role switch
    {
        ActorRole.Unknown => Tuning.UnknownRoleWeight,
        ActorRole.Other => Tuning.NoStateActorWeight,
        _ => 1,
    };

    /// <summary>Whether a government or its forces took part, or null where the feed does not say.</summary>
    public bool? HasStateActor => _role == ActorRole.Unknown ? null : _role.IsState();

    /// <summary>Each direction and action that it tells of.</summary>
    public IEnumerable<(Actor Sender, Actor Receiver, int Action)> Cells =>
        Forward.ToList().Select(action => (pair.First, pair.Second, action))
            .Concat(Backward.ToList().Select(action => (pair.Second, pair.First, action)));

    public void Add(in CameoEvent one)
    {
        if (one.Sender == pair.First)
        {
            Forward = Forward.With(one.Code.Action);
        }
        else
        {
            Backward = Backward.With(one.Code.Action);
        }

        _role = (ActorRole)Math.Max((byte)_role, Math.Max((byte)one.SenderRole, (byte)one.ReceiverRole));
    }

    /// <summary>How many of its cells, by direction and action, are of some actions.</summary>
    public int CellsOf(ActionSet actions) =>
        BitOperations.PopCount((uint)(Forward.Bits & actions.Bits))
        + BitOperations.PopCount((uint)(Backward.Bits & actions.Bits));

    /// <summary>How far it is an independent report of some actions between these two states: about 0 to 1.</summary>
    public double Weight(ActionSet actions, Basis basis)
    {
        // An account of a friendly visit often has one hostile verb among many.
        var share = Math.Sqrt((double)CellsOf(actions) / CellsOf(ActionSet.All));
        return Credibility * share * (basis == Basis.Headlines ? HeadlineWeight(actions) : 1);
    }

    private double HeadlineWeight(ActionSet actions)
    {
        if (!article.HasHeadline)
        {
            return Tuning.NoHeadlineWeight;
        }

        var named = (article.Names(pair.First) ? 1 : 0) + (article.Names(pair.Second) ? 1 : 0);
        var weight = named switch
        {
            2 => 1,
            1 => Tuning.NamesOneWeight,
            _ => Tuning.NamesNeitherWeight,
        };
        if (article.Named.Length > named)
        {
            weight *= Tuning.NamesOthersWeight;
        }

        if (actions.IsConflict && !article.Subjects.HasFlag(Subjects.Dispute))
        {
            weight *= Tuning.NoDisputeWeight;
        }

        if (article.IsOfPrivateLife)
        {
            weight *= Tuning.PrivateLifeWeight;
        }

        return weight;
    }
}
