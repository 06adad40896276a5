namespace Bptf.Model.Episodes;

/// <summary>One row of a mode: a sender, an action, a word.</summary>
/// <param name="Usual">Its usual share of its mode. It must be positive.</param>
internal readonly record struct Token(int Mode, double Usual);

/// <summary>What is allotted as a whole: a cell of the tensor, or an article.</summary>
/// <param name="Tokens">Its distinct tokens, by index.</param>
/// <param name="Expected">Its rate without any episode, over the product of its tokens' usual shares.</param>
internal readonly record struct Observation(int[] Tokens, double Count, double Expected);

/// <summary>One time step, as <see cref="EpisodeInference"/> takes it.</summary>
/// <param name="Borrowed">For each mode, the share of a component's factor that is the usual one.</param>
/// <param name="Damping">
/// The power of each likelihood ratio. It is below 1 where tokens are not independent, as a headline's words are not.
/// </param>
internal sealed record EpisodeData(
    IReadOnlyList<Token> Tokens, IReadOnlyList<Observation> Observations, double[] Borrowed, double Damping = 1)
{
    /// <summary>
    /// For each mode, the cosine of two components' factors from which they are one. Null keeps all components apart.
    /// </summary>
    public double[]? Alike { get; init; }
}

/// <summary>One component that is new in a step.</summary>
/// <param name="Members">The observations that it explains, by index, each with the share that it is allotted.</param>
/// <param name="Gain">The log-likelihood that it adds to what was expected.</param>
internal sealed record EpisodeComponent(IReadOnlyList<(int Observation, double Share)> Members, double Gain);
