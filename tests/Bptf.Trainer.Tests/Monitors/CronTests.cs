using System.Globalization;
using Bptf.Trainer.Monitors;

namespace Bptf.Tests.Trainer;

public sealed class CronTests
{
    [Theory]
    [InlineData("Europe/Dublin", "30 1 * * *", "2026-03-29T00:45Z", "2026-03-29T01:00Z")]
    [InlineData("Europe/Dublin", "30 1 * * *", "2026-03-29T01:00Z", "2026-03-30T00:30Z")]
    [InlineData("Europe/Dublin", "30 1 * * *", "2026-10-25T00:00Z", "2026-10-25T00:30Z")]
    [InlineData("Europe/Dublin", "30 1 * * *", "2026-10-25T01:10Z", "2026-10-26T01:30Z")]
    [InlineData("America/New_York", "0 30 2 * * ?", "2026-03-08T00:00Z", "2026-03-08T07:00Z")]
    [InlineData("Australia/Lord_Howe", "15 2 * * *", "2026-10-03T12:00Z", "2026-10-03T15:30Z")]
    public void A_time_that_the_clocks_skip_or_repeat_comes_once_and_never_in_the_past(
        string zone, string schedule, string after, string next) =>
        Assert.Equal(Parse(next), Cron.NextAfter(schedule, TimeZoneInfo.FindSystemTimeZoneById(zone), Parse(after)));

    private static DateTimeOffset Parse(string time) => DateTimeOffset.Parse(time, CultureInfo.InvariantCulture);
}
