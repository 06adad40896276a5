using System.Globalization;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;

namespace Bptf.Ingestor.Pulling.Sources;

/// <summary>
/// Exports that follow each other in time, numbered from 0. Ledgers store these numbers, so they are fixed.
/// </summary>
internal abstract class ExportSeries(string name, string feed, string folder, TimeSpan patience)
{
    public static ExportSeries Gdelt1 { get; } = new YearsMonthsDays();

    public static ExportSeries Gdelt2 { get; } = new QuarterHours("gdelt2", new(2015, 2, 18, 23, 0, 0, default), "");

    public static ExportSeries Gdelt2Translated { get; } =
        new QuarterHours("gdelt2-translated", new(2015, 2, 18, 22, 45, 0, default), ".translation");

    public string Name => name;

    public string Feed => feed;

    public string Folder => folder;

    public static ExportSeries? Named(string name) =>
        Array.Find([Gdelt1, Gdelt2, Gdelt2Translated], series => series.Name == name);

    /// <summary>The export whose period holds a time, or a negative number for a time before the first.</summary>
    public abstract long NumberAt(DateTimeOffset time);

    public abstract DateTimeOffset StartOf(long number);

    public abstract string NameOf(long number);

    /// <summary>The number of the export with exactly this name, which other files in a list do not have.</summary>
    public long? NumberOf(string file) => DateTimeOffset.TryParseExact(
        file.AsSpan(0, Math.Max(0, file.IndexOf('.'))),
        ["yyyyMMddHHmmss", "yyyyMMdd", "yyyyMM", "yyyy"],
        CultureInfo.InvariantCulture,
        DateTimeStyles.AssumeUniversal,
        out var time) && NumberAt(time) is >= 0 and var number && NameOf(number) == file ? number : null;

    /// <summary>The time that a run of exports covers.</summary>
    public IReadOnlyList<Period> Covers(long first, long last) =>
        this == Gdelt2Translated ? [] : [new(StartOf(first), StartOf(last + 1))];

    public Export ExportOf(long number) => new(number, NameOf(number), $"{folder}/{NameOf(number)}")
    {
        Covers = Covers(number, number),
        ExpectedUntil = StartOf(number + 1) + patience,
    };

    private string Stamp(long number, string format) => StartOf(number).ToString(format, CultureInfo.InvariantCulture);

    // A day's file is due at 06:00 US Eastern, which is 11:00 UTC at the latest. It gets two days more.
    private sealed class YearsMonthsDays() : ExportSeries("gdelt1", Feeds.Gdelt1, "events", TimeSpan.FromHours(11 + 48))
    {
        private const int Years = 27, Backfiles = Years + 87;
        private static readonly DateOnly FirstYear = new(1979, 1, 1), FirstMonth =
            new(2006, 1, 1), FirstDay = new(2013, 4, 1);

        public override long NumberAt(DateTimeOffset time) => time.UtcDay() switch
        {
            var day when day >= FirstDay => Backfiles + day.DayNumber - FirstDay.DayNumber,
            var day when day >= FirstMonth => Years + (12 * (day.Year - FirstMonth.Year)) + day.Month - 1,
            var day => day.Year - FirstYear.Year,
        };

        public override DateTimeOffset StartOf(long number) => (number switch
        {
            < Years => FirstYear.AddYears((int)number),
            < Backfiles => FirstMonth.AddMonths((int)number - Years),
            _ => FirstDay.AddDays((int)number - Backfiles),
        }).UtcStart();

        public override string NameOf(long number) => number switch
        {
            < Years => $"{Stamp(number, "yyyy")}.zip",
            < Backfiles => $"{Stamp(number, "yyyyMM")}.zip",
            _ => $"{Stamp(number, "yyyyMMdd")}.export.CSV.zip",
        };
    }

    private sealed class QuarterHours(string name, DateTimeOffset first, string stream)
        : ExportSeries(name, Feeds.Gdelt2, "gdeltv2", TimeSpan.FromHours(6))
    {
        private const long Slot = 15 * TimeSpan.TicksPerMinute;

        public override long NumberAt(DateTimeOffset time) => (time.UtcTicks / Slot) - (first.UtcTicks / Slot);

        public override DateTimeOffset StartOf(long number) => first.AddTicks(number * Slot);

        public override string NameOf(long number) => $"{Stamp(number, "yyyyMMddHHmmss")}{stream}.export.CSV.zip";
    }
}
