using Bptf.Aggregator;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Status;

namespace Bptf.Tests.Support;

internal static class StoreFilling
{
    public static DateOnly Day(string iso) => DateOnly.ParseExact(iso, "O");

    public static CameoEvent Event(
        long? id, string date, string sender, string receiver, string code, long count = 1) =>
        new(id, Day(date), Actor.Parse(sender), Actor.Parse(receiver), CameoCode.Parse(code), count);

    /// <summary>Stores events, and covers each day that has one.</summary>
    public static async Task AddAsync(this Store store, string feed, params IEnumerable<CameoEvent> events)
    {
        CameoEvent[] all = [.. events];
        var writer = new ShardWriter(store);
        await writer.StoreAsync([new(feed, all)], default);
        var days = all.Select(one => one.Date).Distinct().Select(day => Period.OfDays(day, day));
        await writer.RecordAsync([new(feed, "test", [.. days])], default);
    }

    public static async Task<List<CountCell>> AllCountsAsync(this Store store, string feed) =>
        await store.Counts.ReadAsync(feed, new(StepSize.Day), Days.Earliest, Days.Latest)
            .SelectMany(c => c).ToListAsync();

    public static List<T> Reports<T>(this Store store)
        where T : Document, IWorkerReport =>
        [.. store.Disk.List(store.PathOf("status", T.Kind), "*.json").Select(file => store.Read<T>(file.FullName)!)];
}
