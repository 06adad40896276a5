namespace Bptf.Model;

/// <summary>
/// A tensor's dimensions, and the numbering that stacks the rows of all its modes into one table. Every per-factor
/// array in the library is such a table, with one column for each component.
/// </summary>
internal sealed class TensorShape
{
    private readonly int[] _dimensions;
    private readonly int[] _firstRows;

    public TensorShape(ReadOnlySpan<int> dimensions)
    {
        Limits.CheckDimensions(dimensions);
        _dimensions = dimensions.ToArray();
        _firstRows = new int[dimensions.Length + 1];
        for (var mode = 0; mode < dimensions.Length; mode++)
        {
            _firstRows[mode + 1] = _firstRows[mode] + dimensions[mode];
        }
    }

    public int Order => _dimensions.Length;

    public int Rows => _firstRows[^1];

    public ReadOnlySpan<int> Dimensions => _dimensions;

    public int this[int mode] => _dimensions[mode];

    public int FirstRow(int mode) => _firstRows[mode];

    public override string ToString() => string.Join(" x ", _dimensions);
}
