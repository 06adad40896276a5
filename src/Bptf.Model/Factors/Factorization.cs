using Bptf.Model.Numerics;

namespace Bptf.Model;

/// <summary>
/// Point estimates of every mode's factors. A cell's mean is the sum over components of their product.
/// </summary>
public sealed class Factorization
{
    private readonly FactorMatrix[] _modes;

    /// <summary>Joins the factors of all modes.</summary>
    /// <param name="modes">One matrix for each mode, all with the same components.</param>
    /// <exception cref="ArgumentException">The modes disagree, or pass the <see cref="Limits"/>.</exception>
    public Factorization(IEnumerable<FactorMatrix> modes)
    {
        _modes = [.. modes];
        Modes = _modes.AsReadOnly();
        Shape = new TensorShape([.. _modes.Select(mode => mode.Rows)]);
        Limits.Require(_modes.All(mode => mode.Components == Components), $"The modes differ in their components.");
        Limits.CheckFactors(Shape.Rows, Components);
    }

    /// <summary>The number of components.</summary>
    public int Components => _modes[0].Components;

    /// <summary>The factors of each mode.</summary>
    public IReadOnlyList<FactorMatrix> Modes { get; }

    internal TensorShape Shape { get; }

    /// <summary>The mean count of one cell.</summary>
    /// <param name="cell">One zero-based index for each mode.</param>
    public double Predict(params ReadOnlySpan<int> cell)
    {
        if (cell.Length != _modes.Length)
        {
            throw new ArgumentException($"A cell has {_modes.Length} indices, not {cell.Length}.", nameof(cell));
        }

        Span<double> products = stackalloc double[Components];
        _modes[0].Row(cell[0]).CopyTo(products);
        for (var mode = 1; mode < cell.Length; mode++)
        {
            Doubles.Multiply(products, _modes[mode].Row(cell[mode]));
        }

        return Doubles.Sum(products);
    }

    /// <summary>Draws every cell from the Poisson distribution of its mean, without visiting the empty ones.</summary>
    /// <param name="seed">Seeds the draw.</param>
    /// <param name="observed">Which cells to keep; by default all.</param>
    /// <exception cref="ArgumentException">The tensor would pass the <see cref="Limits"/>.</exception>
    public CountTensor Sample(int seed = 0, ObservedCells? observed = null) =>
        new TensorSampler(this, new Random(seed)).Sample(observed);
}
