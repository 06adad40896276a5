namespace Bptf.Cli.Output;

internal static class Sparkline
{
    private const string Bars = "▁▂▃▄▅▆▇█";

    /// <summary>
    /// Draws values in at most <paramref name="width"/> bars, keeping the peaks. A missing value is a dot.
    /// </summary>
    public static string Of(IReadOnlyList<double?> values, int width)
    {
        var top = values.Max() ?? 0;
        width = Math.Min(width, values.Count);
        return string.Concat(values.Index()
            .GroupBy(value => value.Index * width / values.Count, value => value.Item)
            .Select(bar => bar.Max() is { } peak ? Bars[top > 0 ? (int)Math.Round(peak / top * 7) : 0] : '·'));
    }
}
