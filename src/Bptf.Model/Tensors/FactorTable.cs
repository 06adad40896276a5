namespace Bptf.Model;

/// <summary>One number for each factor of every mode: a row for each index, a column for each component.</summary>
internal sealed class FactorTable(TensorShape shape, int components)
{
    public TensorShape Shape => shape;

    public int Components => components;

    public double[] Values { get; } = new double[shape.Rows * components];

    public Span<double> Mode(int mode) => Values.AsSpan(shape.FirstRow(mode) * components, shape[mode] * components);

    public Span<double> Row(int row) => Values.AsSpan(row * components, components);

    public Span<double> Row(int mode, int index) => Row(shape.FirstRow(mode) + index);

    public void CopyTo(FactorTable other) => Values.AsSpan().CopyTo(other.Values);
}
