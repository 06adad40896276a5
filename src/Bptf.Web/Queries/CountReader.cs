using System.Runtime.CompilerServices;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Web.Queries;

/// <summary>One step's events by CAMEO's four classes of action. A missing step has no counts.</summary>
public sealed record StepByKind(
    DateOnly Step,
    long? VerbalCooperation = null,
    long? MaterialCooperation = null,
    long? VerbalConflict = null,
    long? MaterialConflict = null);

public sealed record PartnerCounts(Actor Actor, string Name, long Events, long Conflict);

/// <summary>Events over a monitor's window, in both directions.</summary>
/// <param name="Partners">Who took part in them, the busiest first.</param>
public sealed record CountSeries(
    string Monitor, StepSize StepSize, IReadOnlyList<StepByKind> Steps, IReadOnlyList<PartnerCounts> Partners);

/// <summary>The events of one step among its busiest actors.</summary>
/// <param name="Counts">A row for each sender, and in it a count for each receiver.</param>
public sealed record HeatMap(
    string Monitor,
    StepSize StepSize,
    DateOnly Step,
    ActionKind Kind,
    IReadOnlyList<Actor> Actors,
    IReadOnlyList<IReadOnlyList<long>> Counts,
    DateOnly? Previous = null,
    DateOnly? Next = null);

/// <summary>Sums the shards as a monitor sees them: by its steps, and on covered days only.</summary>
internal sealed class CountReader(Store store, FileCache cache)
{
    private const int HeatMapActors = 24;

    /// <summary>The events of all actors, of one, or between two.</summary>
    public async Task<CountSeries> SeriesAsync(MonitorState state, Actor? actor, Actor? other)
    {
        var monitor = state.Monitor;
        var calendar = monitor.Calendar;
        var covered = store.Coverage.Read(monitor.Feed).Days;
        var days =
            covered.Where(day => day >= calendar.Add(calendar.StartOf(covered[^1]), 1 - monitor.Window)).ToList();
        var byStep = days.Select(calendar.StartOf).Distinct().ToDictionary(step => step, _ => new long[4]);
        var partners = new (long Events, long Conflict)[Actor.Capacity];
        await foreach (var (day, cells) in ReadAsync(monitor.Feed, days))
        {
            Add(cells.Span, actor, other, byStep[calendar.StartOf(day)], partners);
        }

        return new(
            monitor.Name,
            calendar.Size,
            [.. (days is [] ? [] : calendar.Steps(days[0], days[^1])).Select(step =>
                byStep.GetValueOrDefault(step) is { } sums
                    ? new StepByKind(step, sums[0], sums[1], sums[2], sums[3])
                    : new(step))],
            [
                .. from one in partners.Index()
                   let partner = new Actor((ushort)one.Index)
                   where one.Item.Events > 0 && partner != actor
                   orderby one.Item.Events descending
                   select new PartnerCounts(partner, partner.Name, one.Item.Events, one.Item.Conflict),
            ]);
    }

    /// <param name="anyDay">Any day of the step, as the request has it. The default is the newest.</param>
    public async Task<HeatMap> HeatMapAsync(MonitorState state, string? anyDay, string? actions)
    {
        var day = Parameters.Date("step", anyDay);
        var kind = Parameters.Choice<ActionKind>("kind", actions) ?? ActionKind.All;
        var monitor = state.Monitor;
        var calendar = monitor.Calendar;
        var covered = store.Coverage.Read(monitor.Feed).Days;
        var step = calendar.StartOf(day ?? (covered is [.., var last] ? last : Days.Earliest));
        var pairs = new Dictionary<(Actor Sender, Actor Receiver), long>();
        await foreach (var (_, cells) in ReadAsync(monitor.Feed, covered.Where(one => calendar.StartOf(one) == step)))
        {
            foreach (var (key, count) in cells.Span)
            {
                if (kind.Includes(key.Action))
                {
                    pairs[(key.Sender, key.Receiver)] = pairs.GetValueOrDefault((key.Sender, key.Receiver)) + count;
                }
            }
        }

        var actors =
            pairs.SelectMany(pair => new[] { pair.Key.Sender, pair.Key.Receiver }, (pair, actor) => (actor, pair.Value))
            .GroupBy(one => one.actor, one => one.Value).OrderByDescending(one => one.Sum())
            .Select(one => one.Key).Take(HeatMapActors).ToList();
        var steps = covered.Select(one => (DateOnly?)calendar.StartOf(one)).ToList();
        return new(
            monitor.Name,
            calendar.Size,
            step,
            kind,
            actors,
            actors.ConvertAll(sender => actors.ConvertAll(receiver => pairs.GetValueOrDefault((sender, receiver)))),
            steps.FindLast(one => one < step),
            steps.Find(one => one > step));
    }

    /// <summary>The cells of each of some days.</summary>
    public async IAsyncEnumerable<(DateOnly Day, ReadOnlyMemory<CountCell> Cells)> ReadAsync(
        string feed, IEnumerable<DateOnly> days)
    {
        foreach (var month in days.GroupBy(Days.FirstOfMonth))
        {
            var cells = await cache.GetAsync(
                store.Counts.PathOf(feed, month.Key),
                async () => (await store.Counts.ReadAsync(feed, month.Key))?.Cells ?? [],
                shard => 16L * shard.Length);
            foreach (var day in month)
            {
                var start = new CellKey(day, default, default, 0);
                var end = start.On(day.AddDays(1));
                yield return (day, CountCell.Between(cells, start, end));
            }
        }
    }

    // Millions of cells go through here on the first request too.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(
        ReadOnlySpan<CountCell> cells, Actor? actor, Actor? other,
        long[] kinds, (long Events, long Conflict)[] partners)
    {
        var (one, two) = (actor?.Packed ?? -1, other?.Packed ?? -1);
        foreach (var (key, count) in cells)
        {
            var (sender, receiver) = (key.Sender.Packed, key.Receiver.Packed);
            if ((one < 0 || sender == one || receiver == one) && (two < 0 || sender == two || receiver == two))
            {
                kinds[Actions.QuadClass(key.Action) - 1] += count;
                var conflict = key.Action >= Actions.FirstConflict ? count : 0;
                partners[sender] = (partners[sender].Events + count, partners[sender].Conflict + conflict);
                partners[receiver] = (partners[receiver].Events + count, partners[receiver].Conflict + conflict);
            }
        }
    }
}
