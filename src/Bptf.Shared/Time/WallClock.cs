namespace Bptf.Shared.Time;

public static class WallClock
{
    /// <summary>
    /// The first moment at which a zone's clocks show a time or a later one, so that a time which they skip or repeat
    /// still comes once. It converts only from UTC, since .NET misjudges local times in zones such as Dublin's.
    /// </summary>
    public static DateTimeOffset FirstShowing(this TimeZoneInfo zone, DateTime local)
    {
        var asUtc = new DateTimeOffset(local.Ticks, TimeSpan.Zero);
        TimeSpan[] offsets = [zone.GetUtcOffset(asUtc.AddDays(-1)), zone.GetUtcOffset(asUtc.AddDays(1))];
        var moment = TimeZoneInfo.ConvertTime(asUtc - offsets.Max(), zone);
        while (moment.DateTime < local)
        {
            moment = TimeZoneInfo.ConvertTime(moment.AddSeconds(60 - moment.Second), zone);
        }

        return moment;
    }
}
