namespace Bptf.Reading.Tensors;

/// <summary>
/// A tensor without labels, as FROSTT's text format and its dialects hold it: indices, and then a count.
/// </summary>
/// <param name="Coordinates">From 0, cell after cell.</param>
public sealed record FrosttFile(int[] Dimensions, int[] Coordinates, long[] Counts)
{
    /// <summary>What was assumed in reading it.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    public static bool IsNamed(string path) =>
        Path.GetFileName(path).Split('.').Skip(1).Contains("tns", StringComparer.OrdinalIgnoreCase);
}
