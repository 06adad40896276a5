namespace Bptf.Trainer.Stories.Articles;

/// <summary>What a step can be judged by. Each says more than the one before.</summary>
internal enum Basis
{
    /// <summary>Counts of events, which every feed has.</summary>
    Events,

    /// <summary>Distinct articles, known by their addresses or by the publisher's numbers.</summary>
    Articles,

    /// <summary>Distinct articles, whose addresses have words that tell what they are about.</summary>
    Headlines,
}
