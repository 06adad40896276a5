namespace Bptf.Model;

/// <summary>A way to turn a factor's gamma posterior into one number.</summary>
public enum Expectation
{
    /// <summary>G = exp(digamma(shape)) / rate. It is sparser, and the paper finds that it predicts better.</summary>
    Geometric,

    /// <summary>E = shape / rate, the posterior mean. Use it for expected counts that should add up.</summary>
    Arithmetic,
}
