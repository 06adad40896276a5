using Bptf.Shared.Time;
using Quartz;

namespace Bptf.Trainer.Monitors;

/// <summary>Reads a schedule in crontab's five fields, or in Quartz's six or seven, which begin with seconds.</summary>
internal static class Cron
{
    public const string Rule =
        "must be a Quartz cron expression, such as \"0 30 2 * * ?\", or one of five fields, such as \"30 2 * * *\"";

    /// <summary>Null where it is neither.</summary>
    public static CronExpression? Parse(string schedule)
    {
        var fields = schedule.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var format = fields.Length == 5 ? CronFormat.Unix : CronFormat.Quartz;
        return CronExpression.TryParse(string.Join(' ', fields), format, out var expression) ? expression : null;
    }

    /// <summary>
    /// The next time that a zone's clocks match, or null for never. Quartz is given the clocks' time as if it were UTC,
    /// since it relies on .NET's reading of local times, which is wrong around a change in zones such as Dublin's.
    /// </summary>
    public static DateTimeOffset? NextAfter(string schedule, TimeZoneInfo zone, DateTimeOffset after)
    {
        var expression = Parse(schedule)?.WithTimeZone(TimeZoneInfo.Utc);
        var shown = new DateTimeOffset(TimeZoneInfo.ConvertTime(after, zone).DateTime, TimeSpan.Zero);
        while (expression?.GetNextValidTimeAfter(shown) is { } match)
        {
            // In an hour that the clocks repeat, a time that is still to be shown has been shown before.
            shown = match;
            var next = zone.FirstShowing(match.DateTime);
            if (next > after)
            {
                return next.ToUniversalTime();
            }
        }

        return null;
    }
}
