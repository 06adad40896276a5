using System.Globalization;

namespace Bptf.Web.Charts;

/// <summary>One part of each step's bar. A missing step has no value.</summary>
public sealed record Layer(string Name, string Colour, IReadOnlyList<double?> Values);

/// <summary>
/// A value axis in pixels, which ends on a round number. Across, charts use percentages: so they fit any width with
/// no script, and their text keeps its size.
/// </summary>
internal sealed class ChartAxis
{
    private readonly double _interval, _top;
    private readonly int _height;

    /// <param name="least">The smallest interval that means anything, such as one event.</param>
    public ChartAxis(double largest, double least, int height)
    {
        var rough = Math.Max(largest / 4, least);
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        _interval = ((double[])[1, 2, 5, 10]).First(multiple => multiple * power >= rough * 0.999) * power;
        (_top, _height) = (Math.Max(1, Math.Ceiling(largest / _interval)) * _interval, height);
    }

    public IEnumerable<double> Ticks =>
        Enumerable.Range(0, 1 + (int)Math.Round(_top / _interval)).Select(i => i * _interval);

    public static string Across(double share) => (100 * share).ToString("0.##", CultureInfo.InvariantCulture) + "%";

    public string Y(double value) => Length(_top - value);

    public string Length(double value) => (value / _top * _height).ToString("0.#", CultureInfo.InvariantCulture);
}
