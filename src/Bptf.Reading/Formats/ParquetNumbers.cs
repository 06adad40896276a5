using System.Globalization;
using System.Text.Json;
using Bptf.Shared.Time;
using Parquet.Meta;

namespace Bptf.Reading.Formats;

/// <summary>
/// Spells the dates, times, periods and decimals that Parquet keeps as whole numbers. The library decodes those types
/// only in some encodings, and plain numbers in all.
/// </summary>
internal static class ParquetNumbers
{
    private static readonly string[] Weekdays = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];

    /// <summary>Makes the library take each column of whole numbers for just that.</summary>
    /// <returns>For each column, how its numbers are spelt.</returns>
    public static List<Func<long, string>> TakeOver(FileMetaData file)
    {
        var pandas = file.KeyValueMetadata?.Find(entry => entry.Key == "pandas")?.Value;
        var spellers = new List<Func<long, string>>();
        foreach (var column in file.Schema.Where(element => element.Type is not null))
        {
            spellers.Add(SpellerOfPeriods(PandasType(pandas, column.Name)) ?? SpellerOf(column));
            if (column.Type is Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64)
            {
                (column.LogicalType, column.ConvertedType) = (null, null);
            }
        }

        return spellers;
    }

    private static Func<long, string> SpellerOf(SchemaElement column)
    {
        var unit = column.LogicalType?.TIMESTAMP?.Unit;
        var scale = column.LogicalType?.DECIMAL?.Scale ?? column.Scale ?? 0;
        Func<long, object> valueOf = column.ConvertedType switch
        {
            var type when type == ConvertedType.DATE || column.LogicalType?.DATE is not null =>
                days => DateTime.UnixEpoch.AddDays(days),
            var type when type == ConvertedType.TIMESTAMP_MILLIS || unit?.MILLIS is not null =>
                time => DateTime.UnixEpoch.AddTicks(time * TimeSpan.TicksPerMillisecond),
            var type when type == ConvertedType.TIMESTAMP_MICROS || unit?.MICROS is not null =>
                time => DateTime.UnixEpoch.AddTicks(time * TimeSpan.TicksPerMicrosecond),
            _ when unit?.NANOS is not null => time => DateTime.UnixEpoch.AddTicks(time / TimeSpan.NanosecondsPerTick),
            ConvertedType.UINT_32 => number => (uint)number,
            ConvertedType.UINT_64 => number => (ulong)number,
            _ when scale > 0 => number => number / (decimal)Math.Pow(10, scale),
            _ => number => number,
        };
        return number => TextConverter.Spell(valueOf(number));
    }

    // pandas counts periods from the one in which 1970 began, and names a week for the day on which it ends.
    private static Func<long, string>? SpellerOfPeriods(string? type) => type?.Split('[', '-', ']') switch
    {
        ["period", "D", _] => days => TextConverter.Spell(DateTime.UnixEpoch.AddDays(days)),
        ["period", "M", _] => months =>
            DateTime.UnixEpoch.AddMonths((int)months).ToString("yyyy-MM", CultureInfo.InvariantCulture),
        ["period", "W", var weekday, _] => weeks =>
            SpellWeek(new DateOnly(1970, 1, 4).AddDays(Array.IndexOf(Weekdays, weekday) + (7 * ((int)weeks - 1)))),
        ["period", ..] => number => $"{type} {number}",
        _ => null,
    };

    private static string SpellWeek(DateOnly last) => $"{last.AddDays(-6).Iso()}/{last.Iso()}";

    private static string? PandasType(string? pandas, string name) => pandas?.Contains("period[") != true
        ? null
        : JsonElement.Parse(pandas).GetProperty("columns").EnumerateArray()
            .Where(column => column.GetProperty("field_name").ValueEquals(name))
            .Select(column => column.GetProperty("numpy_type").GetString()).FirstOrDefault();
}
