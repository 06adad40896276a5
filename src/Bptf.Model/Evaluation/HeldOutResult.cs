namespace Bptf.Model;

/// <summary>How well one model predicted the hidden cells of one scenario, as the mean over the splits.</summary>
public sealed class HeldOutResult
{
    internal HeldOutResult(string scenario, string model) => (Scenario, Model) = (scenario, model);

    /// <summary><c>top-25</c> hides the pairs of the 25 most active actors, and <c>top-25c</c> all others.</summary>
    public string Scenario { get; }

    /// <summary><c>bptf-geo</c>, <c>bptf-ari</c>, <c>ntf-kl</c> or <c>ntf-ls</c>.</summary>
    public string Model { get; }

    /// <summary>The mean absolute error of the hidden cells.</summary>
    public double Mae { get; internal init; }

    /// <summary>The mean absolute error of those that are not zero.</summary>
    public double MaeNz { get; internal init; }

    /// <summary>The share of those that are zero whose prediction is above 0.5.</summary>
    public double HamZ { get; internal init; }

    /// <summary>The share of the hidden cells that are not zero.</summary>
    public double Density { get; internal init; }

    /// <summary>The variance-to-mean ratio of the hidden cells.</summary>
    public double Vmr { get; internal init; }
}
