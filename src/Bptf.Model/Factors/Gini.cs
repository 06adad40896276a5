namespace Bptf.Model;

/// <summary>The paper's measure of how much of a component falls in a few time steps.</summary>
public static class Gini
{
    /// <summary>The Gini coefficient: 0 for equal values or all zeros, and 1 - 1/n where one of n holds all.</summary>
    /// <param name="values">Numbers that are not negative, in any order.</param>
    public static double Coefficient(ReadOnlySpan<double> values)
    {
        var sorted = values.ToArray();
        Limits.Require(Array.TrueForAll(sorted, x => x >= 0 && double.IsFinite(x)),
            $"A Gini coefficient needs finite numbers that are not negative.");
        Array.Sort(sorted);
        var (total, weighted) = (0.0, 0.0);
        for (var i = 0; i < sorted.Length; i++)
        {
            total += sorted[i];
            weighted += ((2.0 * i) + 1 - sorted.Length) * sorted[i];
        }

        return total > 0 ? Math.Max(0, weighted / (sorted.Length * total)) : 0;
    }
}
