using Bptf.Model;
using Bptf.Shared.Errors;

namespace Bptf.Trainer.Fitting.SingleFiles;

/// <summary>Roughly how much memory a fit needs, so that a lack of it can be said in one line.</summary>
public sealed class FitMemory(string file, int[] dimensions, int cells, FitOptions options)
{
    /// <summary>A factor's shape, rate and expectations, as they are fitted and as the result holds them.</summary>
    private const double BytesPerFactor = 48;

    /// <summary>A cell's count and each of its indices, as they are read, sorted and laid out.</summary>
    private const double BytesPerCell = 24;
    private const double BytesPerIndex = 12;

    private const double Megabyte = 1 << 20;

    private static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private long Rows => dimensions.Sum(size => (long)size);

    private double ForFactors => BytesPerFactor * Rows * options.Components;

    private double ForCells => cells * (BytesPerCell + (BytesPerIndex * dimensions.Length));

    public static InputException ShortageInReading(string file) => new(
        file,
        null,
        $"out of memory: reading it needs more than the {Available / Megabyte:N0} MB that are available; " +
        "lower its number of rows, by adding them up or by taking fewer steps");

    /// <summary>
    /// Refuses a fit that is far too large, since the system may end a process rather than deny it memory.
    /// </summary>
    public void Require()
    {
        if (Rows * options.Components <= Limits.MaxFactors && (ForFactors + ForCells) / 2 > Available)
        {
            throw Shortage();
        }
    }

    public InputException Shortage()
    {
        var advice = ForFactors > ForCells
            ? $"lower --components, or the size of the longest mode, which is {dimensions.Max():N0}"
            : "lower the number of cells, or --components";
        var needed = ForFactors + ForCells;
        var need = needed > Available ? $"about {needed / Megabyte:N0} MB, and" : "more than the";
        return new(
            file,
            null,
            $"out of memory: {options.Components} components of {string.Join(" x ", dimensions)} need {need} " +
            $"{Available / Megabyte:N0} MB {(needed > Available ? "" : "that ")}are available; {advice}");
    }
}
