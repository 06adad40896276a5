namespace Bptf.Model;

/// <summary>The factors of one mode as plain numbers: a row for each index, a column for each component.</summary>
public sealed class FactorMatrix
{
    private readonly double[] _values;

    /// <summary>Copies factors. That of row i and component k is at i * components + k.</summary>
    /// <param name="components">The number of components.</param>
    /// <param name="values">The factors, none negative.</param>
    /// <exception cref="ArgumentException">The rows are not whole, or a factor is negative or not finite.</exception>
    public FactorMatrix(int components, ReadOnlySpan<double> values)
    {
        Limits.Require(components > 0 && values.Length > 0 && values.Length % components == 0,
            $"{values.Length} factors do not make whole rows of {components} components.");
        (Components, _values) = (components, values.ToArray());
        Limits.Require(Array.TrueForAll(_values, x => x >= 0 && double.IsFinite(x)),
            $"Every factor must be finite and not negative.");
    }

    /// <summary>The length of the mode.</summary>
    public int Rows => _values.Length / Components;

    /// <summary>The number of components.</summary>
    public int Components { get; }

    /// <summary>All factors, row after row.</summary>
    public ReadOnlySpan<double> Values => _values;

    /// <summary>One factor.</summary>
    /// <param name="row">The zero-based index in this mode.</param>
    /// <param name="component">The zero-based component.</param>
    public double this[int row, int component] => _values[Position(row, component, Rows, Components)];

    /// <summary>The factors of one index, for every component.</summary>
    /// <param name="row">The zero-based index in this mode.</param>
    public ReadOnlySpan<double> Row(int row) => _values.AsSpan(Position(row, 0, Rows, Components), Components);

    /// <summary>A copy of one component's factors, for every index.</summary>
    /// <param name="component">The zero-based component.</param>
    public double[] Column(int component) => [.. Enumerable.Range(0, Rows).Select(row => this[row, component])];

    internal static int Position(int row, int component, int rows, int components)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)rows, nameof(row));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)component, (uint)components, nameof(component));
        return (row * components) + component;
    }
}
