using System.Globalization;
using Bptf.Shared.Time;

namespace Bptf.Delivery.Digests;

/// <summary>One moment in each day, by the clocks of a time zone.</summary>
internal sealed record DigestSchedule(TimeOnly Time, TimeZoneInfo Zone)
{
    private static readonly string[] Formats = ["H:mm", "H:mm:ss"];

    public static bool TryParseTime(string? text, out TimeOnly time) =>
        TimeOnly.TryParseExact(text?.Trim(), Formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out time);

    /// <summary>The latest moment that has come, with the zone's offset.</summary>
    public DateTimeOffset LastAtOrBefore(DateTimeOffset now)
    {
        var day = DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(now, Zone).DateTime);
        while (On(day) > now)
        {
            day = day.AddDays(-1);
        }

        return On(day);
    }

    private DateTimeOffset On(DateOnly day) => Zone.FirstShowing(day.ToDateTime(Time));
}
