namespace Bptf.Model;

/// <summary>The largest problems that the library takes. Anything larger is refused before memory is taken.</summary>
public static class Limits
{
    /// <summary>The most modes that a tensor may have: 16. The fewest is 2.</summary>
    public static int MaxOrder => 16;

    /// <summary>The most non-zero cells: 100 million.</summary>
    public static int MaxCells => 100_000_000;

    /// <summary>The largest count in one cell: 2^40.</summary>
    public static long MaxCount => 1L << 40;

    /// <summary>The largest sum of a tensor's dimensions: 10 million.</summary>
    public static int MaxRows => 10_000_000;

    /// <summary>The most components: 4,096.</summary>
    public static int MaxComponents => 4096;

    /// <summary>The most factors, which is the sum of the dimensions times the components: 50 million.</summary>
    public static int MaxFactors => 50_000_000;

    internal static void CheckDimensions(ReadOnlySpan<int> dimensions)
    {
        Require(dimensions.Length >= 2 && dimensions.Length <= MaxOrder,
            $"A tensor must have 2 to {MaxOrder} modes, not {dimensions.Length}.");
        long rows = 0;
        foreach (var dimension in dimensions)
        {
            Require(dimension > 0, $"Every dimension must be at least 1, not {dimension}.");
            rows += dimension;
        }

        Require(rows <= MaxRows, $"The dimensions add up to {rows:N0}; the limit is {MaxRows:N0}.");
    }

    internal static void CheckFactors(int rows, int components)
    {
        Require(components >= 1 && components <= MaxComponents,
            $"The number of components must be from 1 to {MaxComponents:N0}, not {components}.");
        var factors = (long)rows * components;
        Require(factors <= MaxFactors,
            $"{rows:N0} rows of {components:N0} components are {factors:N0} factors; the limit is {MaxFactors:N0}.");
    }

    /// <summary>Throws without a parameter name, so that a program can show the message to its user as it is.</summary>
    internal static void Require(bool condition, FormattableString message)
    {
        if (!condition)
        {
            throw new ArgumentException(FormattableString.Invariant(message));
        }
    }
}
