using System.Globalization;
using Bptf.Shared.Errors;
using Bptf.Shared.Storage;
using Bptf.Shared.Time;

namespace Bptf.Shared.Coverage;

/// <summary>Records which quarter hours a feed's exports cover, in one file for each year.</summary>
public sealed class CoverageFiles(Store store)
{
    private const int SlotsPerDay = FeedCoverage.SlotsPerDay;

    public FeedCoverage Read(string feed) =>
        new(store.Disk.List(store.FeedFolder("coverage", feed), "*.json").SelectMany(file => ReadYear(file.FullName)));

    public async Task AddAsync(string feed, IEnumerable<Period> periods, CancellationToken cancellation)
    {
        foreach (var year in SlotsOf(periods).GroupBy(day => day.Key.Year))
        {
            var path = Path.Combine(store.FeedFolder("coverage", feed), $"{year.Key}.json");
            await Lease.RunAsync(
                store, $"{feed}.coverage", lease => Task.FromResult(Add(lease, path, year)), cancellation);
        }
    }

    private static Dictionary<DateOnly, UInt128> SlotsOf(IEnumerable<Period> periods)
    {
        var days = new Dictionary<DateOnly, UInt128>();
        foreach (var period in periods)
        {
            var end = (period.To.UtcTicks + FeedCoverage.Slot.Ticks - 1) / FeedCoverage.Slot.Ticks;
            for (var slot = period.From.UtcTicks / FeedCoverage.Slot.Ticks; slot < end; slot++)
            {
                var day = DateOnly.FromDayNumber((int)(slot / SlotsPerDay));
                days[day] = days.GetValueOrDefault(day) | (UInt128.One << (int)(slot % SlotsPerDay));
            }
        }

        return days;
    }

    private bool Add(Lease lease, string path, IEnumerable<KeyValuePair<DateOnly, UInt128>> added)
    {
        var days = ReadYear(path);
        var changed = false;
        foreach (var (day, slots) in added)
        {
            var known = days.GetValueOrDefault(day);
            days[day] = known | slots;
            changed |= days[day] != known;
        }

        if (changed)
        {
            var masks = days.OrderBy(day => day.Key)
                .ToDictionary(day => day.Key.Iso(), day => day.Value.ToString("x24", CultureInfo.InvariantCulture));
            lease.Replace(path, new Year { Days = masks }.Encode(path));
        }

        return changed;
    }

    private Dictionary<DateOnly, UInt128> ReadYear(string path)
    {
        var days = new Dictionary<DateOnly, UInt128>();
        foreach (var (date, mask) in store.Read<Year>(path)?.Days ?? [])
        {
            if (!Days.TryParse(date, out var day)
                || !UInt128.TryParse(mask, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out var slots))
            {
                throw new DamagedFileException(path, $"'{date}: {mask}' is not a day and its quarter hours");
            }

            days[day] = slots;
        }

        return days;
    }

    private sealed record Year : Document
    {
        /// <summary>For each day, 96 bits in hexadecimal. The lowest is the quarter hour from 00:00 UTC.</summary>
        public required Dictionary<string, string> Days { get; init; }
    }
}
