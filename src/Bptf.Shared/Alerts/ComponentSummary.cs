namespace Bptf.Shared.Alerts;

/// <summary>One multilateral relation that the model found: who did what to whom, and when.</summary>
/// <param name="Id">Stays the same from refit to refit while the component is the same relation.</param>
/// <param name="Gini">The Gini coefficient of its time factors: near 0 if steady, near 1 for a single episode.</param>
/// <param name="Peak">The first day of its top step.</param>
/// <param name="Events">How many of the fitted events it explains.</param>
/// <param name="Senders">The top ten, largest first, as are the receivers and actions.</param>
/// <param name="Profile">Its time factors, for every step from the first fitted to the last.</param>
public sealed record ComponentSummary(
    int Id,
    double Gini,
    DateOnly Peak,
    double Events,
    IReadOnlyList<Loading> Senders,
    IReadOnlyList<Loading> Receivers,
    IReadOnlyList<Loading> Actions,
    IReadOnlyList<StepLoading> Profile)
{
    /// <summary>The id of the alert whose own component this is, or null for one of the standing components.</summary>
    public string? Alert { get; init; }

    /// <summary>
    /// The words in the address of the article that is most about it, or null where the feed has none. They are a
    /// source's words: show them as a quotation, and never as markup.
    /// </summary>
    public string? Headline { get; init; }

    /// <summary>The few words that set its articles apart from the rest of the feed.</summary>
    public IReadOnlyList<string> Keywords { get; init; } = [];

    /// <summary>Its articles, the aptest first. They come from the feed, and may not be URLs.</summary>
    public IReadOnlyList<string> Evidence { get; init; } = [];
}

/// <summary>An actor's or action's share of a component's events, with its 90% credible interval.</summary>
public sealed record Loading(string Code, string Name, double Weight, double Low, double High)
{
    /// <summary>The names of the few that matter, of some that are largest first.</summary>
    public static string Leaders(IReadOnlyList<Loading> loadings) => string.Join(
        ", ", loadings.Take(3).Where(one => one.Weight >= loadings[0].Weight / 10).Select(one => one.Name));
}

/// <summary>
/// A step's factor, as a share of all steps', with its 90% credible interval. A missing step has none.
/// </summary>
public sealed record StepLoading(DateOnly Step, double? Weight = null, double? Low = null, double? High = null);
